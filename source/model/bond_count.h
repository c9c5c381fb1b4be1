#pragma once

#include "grid/point_set.h"

namespace perideal
{
/// The number of body points in the families of a tile's points. It visits rows, not bonds.
std::int64_t count_bond_ends(const PointSet &points, const Tile &tile,
                             const std::vector<Bond> &family);
} // namespace perideal
