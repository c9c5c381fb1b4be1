#pragma once

#include "grid/clearance.h"
#include "model/removed_bonds.h"

namespace perideal
{
/// Tells which bonds in a box pass through empty space: those along which the multilinear
/// interpolant of χ falls below ½.
class GapFinder
{
public:
  GapFinder(const PointSet &points, const Box &box);

  /// Whether a bond from a body cell may cross a gap, if it spans at most this many cells on an
  /// axis.
  bool may_cross(const Cell &start, int span) const
  {
    return clearance_ && (*clearance_)(start) <= span;
  }

  /// Both ends must be body.
  bool crosses(const Cell &start, const Cell &offset) const;

  /// False if the body in the box is itself a box.
  bool has_gaps() const { return clearance_.has_value(); }

private:
  Mask body_;
  std::optional<Clearance> clearance_;
};

/// Removes the bonds of a tile that cross gaps. Returns the number of their ends.
std::int64_t cut_bonds_across_gaps(const PointSet &points, const Tile &tile,
                                   const std::vector<Bond> &family, RemovedBonds &removed);
} // namespace perideal
