#pragma once

#include "base/lattice.h"

#include <vector>

namespace perideal
{
/// Assigns each tile to a rank, by recursive bisection of the body across its longest axis, so that
/// the ranks get nearly equal numbers of points. `points` has the size of each tile, in the order
/// of `tiles.index()`. A tile without points gets the owner −1.
std::vector<int> partition_tiles(const Box &tiles, const Cell &tile_shape,
                                 const std::vector<std::int64_t> &points, int ranks);
} // namespace perideal
