#pragma once

#include "grid/point_set.h"

#include <deal.II/base/types.h>

namespace perideal
{
/// The global indices of the body's points inside a box, whichever ranks own them.
class PointNumbers
{
public:
  /// Fetches the indices for a box, which may differ from rank to rank. All ranks must call it.
  PointNumbers(const PointSet &points, const Box &box);

  bool has(const Cell &cell) const
  {
    return box_.contains(cell) && numbers_[box_.index(cell)] >= 0;
  }

  /// The global index of one component of a cell's point, in a vector with `components` values at
  /// each point.
  dealii::types::global_dof_index index(const Cell &cell, int components, int component) const;

private:
  const PointSet &points_;
  Box box_;
  /// For each cell of the box, the global index of its point in a scalar field, or −1 if it is not
  /// body.
  std::vector<std::int64_t> numbers_;
};
} // namespace perideal
