#pragma once

#include "base/text.h"

#include <perideal/library/solid.h>

#include <deal.II/base/point.h>

namespace perideal
{
template <int dim>
dealii::Point<dim> as_point(const Position &x)
{
  dealii::Point<dim> point;
  for (int a = 0; a < dim; ++a)
    point[a] = x[a];
  return point;
}

template <int dim>
Position as_position(const dealii::Point<dim> &point)
{
  Position x{};
  for (int a = 0; a < dim; ++a)
    x[a] = point[a];
  return x;
}

inline void require_dimension(const Solid &solid, int dim)
{
  if (solid.grid().dimension != dim)
    throw std::invalid_argument(
        concat("perideal: the mesh is ", dim, "D, and the body ", solid.grid().dimension, "D."));
}
} // namespace perideal
