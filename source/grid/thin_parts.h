#pragma once

#include "grid/point_set.h"

namespace perideal
{
/// The places where a body is only one cell thick. A point counts as thin if neither it nor any of
/// its neighbours belongs to a block of two body cells along each axis. The single cells that stand
/// out from the staircase of a curved surface therefore do not count.
struct ThinParts
{
  std::int64_t n_points = 0;
  /// The thin cell that comes first in the grid's order.
  Cell first{};
  /// The axis along which the most thin points have no neighbour.
  int axis = 0;
};

/// All ranks must call it. The result does not depend on the tiles or the ranks.
ThinParts thin_parts_of(const PointSet &points);
} // namespace perideal
