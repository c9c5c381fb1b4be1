#pragma once

#include "grid/point_set.h"

namespace perideal
{
/// The distance from each cell of a box to the nearest cell in that box that is not body. It is
/// counted in cells, in the maximum norm.
class Clearance
{
public:
  Clearance(const Mask &body, const Box &box, int dim);

  int operator()(const Cell &cell) const { return distance_[box_.index(cell)]; }

private:
  /// The given box with a margin of one cell. The margin's distances stay large, so the sweeps need
  /// no special case at the border.
  Box box_;
  std::vector<std::uint16_t> distance_;
};
} // namespace perideal
