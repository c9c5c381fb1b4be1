#pragma once

#include "base/lattice.h"

#include <vector>

namespace perideal
{
/// The owner of each tile, by recursive bisection of the body across its longest axis, so that the
/// ranks get nearly equal numbers of points. `tiles` numbers the tiles; one without points gets −1.
std::vector<int> partition_tiles(const Box &tiles, const Cell &tile_shape,
                                 const std::vector<std::int64_t> &points, int ranks);
} // namespace perideal
