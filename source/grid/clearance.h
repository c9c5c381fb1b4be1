#pragma once

#include "grid/point_set.h"

namespace perideal
{
/// The distance of each cell of a box, in the maximum norm, from the nearest empty cell in it.
class Clearance
{
public:
  Clearance(const Mask &body, const Box &box, int dim);

  int operator()(const Cell &cell) const { return distance_[box_.index(cell)]; }

private:
  /// With a margin that is far from everything.
  Box box_;
  std::vector<std::uint16_t> distance_;
};
} // namespace perideal
