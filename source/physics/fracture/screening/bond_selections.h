#pragma once

#include "model/body.h"
#include "physics/fracture/screening/bond_pairs.h"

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
  BondSelections(const Body &body, const BondPairs &pairs);

  struct Selection
  {
    /// Indices in the family, in their order.
    std::vector<std::uint32_t> members;
    /// Where each shell starts in `members`, followed by the end of the last.
    std::vector<std::uint32_t> starts;
  };

  const Selection &of(const Tile &tile, std::size_t segment) const
  {
    return selections_[numbers_[tile.index][segment]];
  }

  /// The cells that the selected bonds of the points in a box can lead to.
  Box reached_from(const Box &box) const;

private:
  const Body &body_;
  /// Distances to the faces of a tile and of the grid are rounded to multiples of this many cells.
  int grain_;
  std::vector<Selection> selections_;
  /// For each tile and segment, the number of its selection.
  std::vector<std::vector<std::uint32_t>> numbers_;
};
} // namespace perideal
