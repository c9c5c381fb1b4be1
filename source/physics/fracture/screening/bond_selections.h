#pragma once

#include "model/body.h"

namespace perideal
{
/// The members of the family that the bond test must measure from each segment.
///
/// A bond within one tile is measured from one end only, which then speaks for both. A bond between
/// two tiles is measured from both ends, so that no tile writes to another. Bonds to rows beyond
/// the grid are left out. Segments with like surroundings share a selection, which may therefore
/// hold a few more members than they need.
class BondSelections
{
public:
  /// The family is cut into ranges, which end at `range_ends`.
  BondSelections(const Body &body, const std::vector<std::uint32_t> &range_ends);

  struct Selection
  {
    /// Indices in the family, in their order.
    std::vector<std::uint32_t> members;
    /// Where each range of the family starts in `members`, followed by the end of the last.
    std::vector<std::uint32_t> starts;
  };

  const Selection &of(const Tile &tile, std::size_t segment) const
  {
    return selections_[numbers_[tile.index][segment]];
  }

  /// The cells that the selected bonds of the points in a box can lead to.
  Box reached_from(const Box &box) const;

  /// Calls `action(cell, member)` for the ends of a measured bond that its near end speaks for.
  template <typename Action>
  void for_each_end(const Tile &tile, const Cell &cell, std::uint32_t member,
                    const Action &action) const
  {
    const Bond &bond = body_.family().bonds()[member];
    const bool is_within = tile.box().contains(cell + bond.offset);
    if (!is_within || bond.shift > 0)
      action(cell, member);
    if (is_within && bond.shift > 0)
      action(cell + bond.offset, opposites_[member]);
  }

private:
  const Body &body_;
  /// Distances to the faces of a tile and of the grid are rounded to multiples of this many cells.
  int grain_;
  std::vector<Selection> selections_;
  /// For each tile and segment, the number of its selection.
  std::vector<std::vector<std::uint32_t>> numbers_;
  /// For each member, the one with the opposite offset.
  std::vector<std::uint32_t> opposites_;
};
} // namespace perideal
