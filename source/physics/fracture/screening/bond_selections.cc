#include "physics/fracture/screening/bond_selections.h"

namespace perideal
{
namespace
{
/// Two boxes of offsets from a segment.
struct Surroundings
{
  /// These lead to no other tile.
  Box within;
  /// All others lead to rows beyond the grid and its mirror images.
  Box on_grid;

  bool operator<(const Surroundings &other) const
  {
    return std::tie(within.lower, within.upper, on_grid.lower, on_grid.upper) <
           std::tie(other.within.lower, other.within.upper, other.on_grid.lower,
                    other.on_grid.upper);
  }
};

Surroundings surroundings_of(const Body &body, const Tile &tile, const Cell &first, int grain)
{
  const Cell &reach = body.layout().reach;
  const Box &extent = body.points().extent();
  const Box &box = tile.box();
  const Box all = Box::around({}).grown(reach);
  Surroundings around{all, all};
  for (int a = 0; a < 3; ++a) {
    const int last = a == 0 ? std::min(first[0] + segment_length, box.upper[0]) - 1 : first[a];
    if (box.lower[a] > extent.lower[a])
      around.within.lower[a] = -std::min(reach[a], (first[a] - box.lower[a]) / grain * grain);
    if (box.upper[a] < extent.upper[a])
      around.within.upper[a] = 1 + std::min(reach[a], (box.upper[a] - 1 - last) / grain * grain);
    if (a > 0) {
      around.on_grid.lower[a] = -std::min(reach[a], round_up(first[a] - extent.lower[a], grain));
      around.on_grid.upper[a] = 1 + std::min(reach[a], round_up(extent.upper[a] - 1 - last, grain));
    }
  }
  return around;
}

BondSelections::Selection select(const std::vector<Bond> &family, const Surroundings &around,
                                 const BondPairs &pairs)
{
  BondSelections::Selection selection{{}, {0}};
  std::uint32_t member = 0;
  for (const BondPairs::Shell &shell : pairs.shells) {
    for (; member < 2 * shell.end; ++member)
      if (const Bond &bond = family[member];
          around.on_grid.contains(bond.offset) &&
          (bond.shift > 0 || !around.within.contains(bond.offset)))
        selection.members.push_back(member);
    selection.starts.push_back(static_cast<std::uint32_t>(selection.members.size()));
  }
  selection.members.shrink_to_fit();
  return selection;
}
} // namespace

BondSelections::BondSelections(const Body &body, const BondPairs &pairs)
    : body_(body), grain_(std::max(1, divide_up(span_of(body.layout().reach), 3)))
{
  std::map<Surroundings, std::uint32_t> known;
  for (const Tile &tile : body.points().tiles()) {
    std::vector<std::uint32_t> &numbers = numbers_.emplace_back(tile.n_segments());
    for (std::size_t segment = 0; segment < numbers.size(); ++segment) {
      const auto [entry, is_new] = known.try_emplace(
          surroundings_of(body, tile, tile.first_cell_of(segment), grain_), selections_.size());
      if (is_new)
        selections_.push_back(select(body.family().bonds(), entry->first, pairs));
      numbers[segment] = entry->second;
    }
  }
}

Box BondSelections::reached_from(const Box &box) const
{
  const Cell &reach = body_.layout().reach;
  return box.grown(reach).intersection(
      body_.points().extent().grown({reach[0], grain_ - 1, grain_ - 1}));
}
} // namespace perideal
