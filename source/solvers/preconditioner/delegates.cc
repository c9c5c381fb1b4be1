#include "solvers/preconditioner/delegates.h"

#include "model/strain_fit.h"

#include <map>

namespace perideal
{
std::vector<Delegate> choose_delegates(const Family &family)
{
  constexpr std::size_t small_family = 125;
  struct Bin
  {
    double stiffness = 0;
    Position moment{};
    std::vector<std::uint32_t> members;
  };
  const std::vector<Bond> &bonds = family.bonds();
  const auto level = [&](int offset) {
    return bonds.size() <= small_family || offset < 2
               ? offset
               : 2 + static_cast<int>(std::log(offset / 1.6) / std::log(3));
  };

  std::map<Cell, Bin> bins; // of one octant, so that the choice is symmetric
  for (std::uint32_t index = 0; index < bonds.size(); ++index)
    if (const Cell &offset = bonds[index].offset;
        *std::min_element(offset.begin(), offset.end()) >= 0 && bonds[index].stiffness > 0) {
      Bin &bin = bins[{level(offset[0]), level(offset[1]), level(offset[2])}];
      bin.stiffness += bonds[index].stiffness;
      bin.moment = bin.moment + bonds[index].stiffness * offset;
      bin.members.push_back(index);
    }

  std::map<std::uint32_t, double> chosen;
  for (const auto &entry : bins) {
    const Bin &bin = entry.second;
    const auto distance = [&](std::uint32_t index) {
      return norm(bin.stiffness * bonds[index].offset - bin.moment);
    };
    const Cell &offset =
        bonds[*std::min_element(bin.members.begin(), bin.members.end(), [&](auto a, auto b) {
          return distance(a) < distance(b);
        })].offset;
    for_each_cell({{}, {2, 2, 2}}, [&](const Cell &flip) {
      chosen[*family.find(offset - 2 * Cell{flip[0] * offset[0], flip[1] * offset[1],
                                            flip[2] * offset[2]})] = bin.stiffness;
    });
  }
  std::vector<Delegate> delegates;
  delegates.reserve(chosen.size());
  for (const auto &[index, stiffness] : chosen)
    delegates.push_back({index, stiffness, direction_of(bonds[index])});
  return delegates;
}
} // namespace perideal
