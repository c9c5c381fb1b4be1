#pragma once

#include "model/removed_bonds.h"

#include <perideal/model/parameters.h>

namespace perideal
{
/// Breaks the bonds that cross a pre-crack. Throws an InputError if its vertices form no polyline
/// in 2D or no plane convex polygon in 3D, or if it cuts no bond.
void cut_crack(const PointSet &points, const std::vector<Bond> &family, const Crack &crack,
               RemovedBonds &removed);

/// Tells whether a crack that cut_crack() accepts passes between the points of two cells.
std::function<bool(const Cell &, const Cell &)> crossing_test(const Grid &grid, const Crack &crack);
} // namespace perideal
