#pragma once

#include "grid/clearance.h"
#include "model/removed_bonds.h"

namespace perideal
{
/// Tells which bonds in a box pass through empty space: those along which the multilinear
/// interpolant of χ falls below ½.
///
/// Where a slanted slit steps from one row of cells to the next, the cells on its two sides touch
/// diagonally, and the interpolant between them is just ½. If `cuts_diagonal_contacts`, a bond
/// therefore also needs a chain of body cells along it in which each shares a face with the next.
class GapFinder
{
public:
  GapFinder(const PointSet &points, const Box &box, bool cuts_diagonal_contacts);

  /// Whether a bond from a body cell may cross a gap, if it spans at most this many cells on an
  /// axis.
  bool may_cross(const Cell &start, int span) const
  {
    return clearance_ && (*clearance_)(start) <= span;
  }

  /// Whether the bond from `start` to `start + offset` crosses a gap. Both ends must be body.
  bool crosses(const Cell &start, const Cell &offset) const;

  /// Whether any bond may cross a gap. None does if the body in the box is itself a box.
  bool has_gaps() const { return clearance_.has_value(); }

private:
  bool cuts_diagonal_contacts_;
  Mask body_;
  std::optional<Clearance> clearance_;
};

/// Removes the bonds of a tile that cross gaps. Returns the number of their ends.
std::int64_t cut_bonds_across_gaps(const PointSet &points, const Tile &tile,
                                   const std::vector<Bond> &family, bool cuts_diagonal_contacts,
                                   RemovedBonds &removed);
} // namespace perideal
