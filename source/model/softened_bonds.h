#pragma once

#include "grid/point_set.h"

namespace perideal
{
/// One end of a bond that carries only a share μ of its force. Its law is in stretches: with ŝ the
/// highest so far, μ = 1 up to the onset s₀, and then s₀ g((ŝ − s₀)/width)/ŝ, where g falls from 1
/// to 0.
struct SoftenedBond
{
  /// The near end's number in its tile, and its shift in the tile's window.
  std::uint32_t point;
  std::uint32_t shift;
  /// The bond's index in the family, and the far end's place in a scalar field.
  std::uint32_t bond;
  std::uint32_t far;
  /// The factor on the family's k, from the materials and the surface correction.
  double factor;

  double onset;
  /// It is 0 for a bond that snaps.
  double width;
  bool is_exponential;

  /// ŝ as committed, which is at least the onset, and as a solver is trying it out.
  double reached;
  double trial;
  /// μ for the trial.
  double share;
};

/// The softened bonds of each tile, sorted by point and then by bond.
///
/// They are among the RemovedBonds too, so the fast sums and the screening leave them out. What
/// they still carry is added back from these lists.
class SoftenedBonds
{
public:
  using List = std::vector<SoftenedBond>;

  explicit SoftenedBonds(const PointSet &points) : tiles_(points.tiles().size()) {}

  const List &of(const Tile &tile) const { return tiles_[tile.index]; }
  List &of(const Tile &tile) { return tiles_[tile.index]; }

  /// The first of a point's bonds in its tile's list.
  List::const_iterator first_of(const Tile &tile, std::uint32_t point) const
  {
    return std::partition_point(of(tile).begin(), of(tile).end(),
                                [&](const SoftenedBond &bond) { return bond.point < point; });
  }

private:
  std::vector<List> tiles_;
};

/// Calls `action(first, end)` with the range of each point's bonds in a list of softened ones.
template <typename List, typename Action>
void for_each_softened_point(List &list, const Action &action)
{
  for (auto first = list.begin(), end = first; first != list.end(); first = end) {
    end = std::find_if(first, list.end(),
                       [&](const SoftenedBond &bond) { return bond.point != first->point; });
    action(first, end);
  }
}
} // namespace perideal
