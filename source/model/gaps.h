#pragma once

#include "model/removed_bonds.h"

namespace perideal
{
/// Removes the bonds of a tile that pass through empty space: those along which the multilinear
/// interpolant of χ falls below ½. Returns the number of their ends.
std::int64_t cut_bonds_across_gaps(const PointSet &points, const Tile &tile,
                                   const std::vector<Bond> &family, RemovedBonds &removed);
} // namespace perideal
