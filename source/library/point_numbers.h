#pragma once

#include "grid/point_set.h"

#include <deal.II/base/types.h>

namespace perideal
{
/// The global indices of the body's points inside a box, whichever ranks own them.
class PointNumbers
{
public:
  /// Each rank asks for a box of its own. All must call it.
  PointNumbers(const PointSet &points, const Box &box);

  bool has(const Cell &cell) const
  {
    return box_.contains(cell) && numbers_[box_.index(cell)] >= 0;
  }

  /// Of a component of a point, in a vector with `components` of them.
  dealii::types::global_dof_index index(const Cell &cell, int components, int component) const;

private:
  const PointSet &points_;
  Box box_;
  /// In a scalar field, or −1.
  std::vector<std::int64_t> numbers_;
};
} // namespace perideal
