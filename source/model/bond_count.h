#pragma once

#include "grid/point_set.h"

namespace perideal
{
/// Counts the bond ends at a tile's points: for each point, the body points in its family. The work
/// grows with the rows of the family, not with its bonds.
std::int64_t count_bond_ends(const PointSet &points, const Tile &tile,
                             const std::vector<Bond> &family);
} // namespace perideal
