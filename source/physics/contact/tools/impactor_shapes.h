#pragma once

#include "grid/grid.h"

#include <perideal/loading/parameters.h>

// The geometry of impactors, which are convex. Positions count from an impactor's centre, and a
// cylinder's axis and a plane's normal are unit vectors.
namespace perideal
{
/// The distance of a point below the surface. It is negative outside.
double depth_in(const Impactor &impactor, const Position &x);
/// The same for x + shift, without the rounding that adding a tiny shift would bring.
double depth_in(const Impactor &impactor, const Position &x, const Position &shift);

/// The outward normal of the face that a point lies least deep below, or farthest above.
Position nearest_normal(const Impactor &impactor, const Position &x);

/// The outward normal where a straight path enters the impactor, if it does. A path that begins
/// inside enters if it leads away from the nearest surface.
std::optional<Position> entry_normal(const Impactor &impactor, const Position &from,
                                     const Position &path);

/// The distance of a point in front of the plane that touches the impactor with an outward
/// `normal`. The whole impactor lies behind that plane.
double gap_to_plane(const Impactor &impactor, const Position &normal, const Position &x);

/// Rolls a touching plane over the impactor, from `normal` on, until a point that is now at `x` in
/// front of it was so at its `previous` position too. Returns the new normal, or the old one if
/// rolling does not help.
Position normal_clear_of(const Impactor &impactor, const Position &normal, const Position &x,
                         const Position &previous);

/// Half the size of the box around a sphere or a cylinder.
Position half_extent(const Impactor &impactor);

/// Cells that include those of a box which lie behind a plane, once that has advanced along its
/// normal.
Box cells_behind(const Impactor &plane, double advance, const Grid &grid, const Box &box);
} // namespace perideal
