#include "physics/fracture/screening/bond_pairs.h"

namespace perideal
{
BondPairs::BondPairs(const Family &family)
{
  // Each shell starts with bonds this many times longer than those that start the last.
  constexpr double shell_growth = 1.45;
  for (std::uint32_t member = 0; member < family.bonds().size(); ++member) {
    const Bond &bond = family.bonds()[member];
    opposites.push_back(*family.find(Cell{} - bond.offset));
    if (bond.shift < 0)
      continue;
    const auto number = static_cast<std::uint32_t>(pairs.size());
    if (shells.empty() || norm(bond.offset) > shell_growth * shells.back().shortest)
      shells.push_back({number, number, norm(bond.offset)});
    ++shells.back().end;
    const auto twice = [&](int a) { return static_cast<float>(2 * bond.offset[a]); };
    pairs.push_back({{member, opposites[member]},
                     bond.offset,
                     {twice(0), twice(1), twice(2)},
                     1 / static_cast<float>(dot(bond.offset, bond.offset)),
                     static_cast<std::int32_t>(bond.shift)});
  }
  for (const Shell &shell : shells)
    std::sort(pairs.begin() + shell.begin, pairs.begin() + shell.end,
              [](const MemberPair &a, const MemberPair &b) { return a.shift < b.shift; });
}
} // namespace perideal
