#pragma once

#include "grid/fields.h"

#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/linear_operator.h>

namespace perideal
{
/// Throws std::invalid_argument unless a vector has `components` values for each of a rank's
/// points.
inline void require_size(const PointSet &points, const Vector &vector, int components)
{
  if (vector.locally_owned_size() != components * points.n_owned_points())
    throw std::invalid_argument(
        "perideal: the vector does not fit the body. Use Solid::initialize_vector().");
}

/// A symmetric map in deal.II's form, between displacements and forces or between scalar fields.
/// `multiply(result, x)` must allow the two to be one vector, and keep `fields` alive for as long
/// as it is used.
inline LinearOperator
symmetric_operator(const Fields &fields,
                   const std::function<void(Vector &, const Vector &)> &multiply,
                   bool is_scalar = false)
{
  const PointSet &points = fields.points();
  const int components = is_scalar ? 1 : points.dim();
  LinearOperator map;
  map.reinit_range_vector =
      map.reinit_domain_vector = [&fields, multiply, components](Vector &vector, bool) {
        fields.initialize(vector, components);
      };
  map.vmult = map.Tvmult = [&points, multiply, components](Vector &result, const Vector &x) {
    require_size(points, result, components);
    require_size(points, x, components);
    multiply(result, x);
    if (result.has_ghost_elements())
      result.update_ghost_values();
  };
  map.vmult_add = map.Tvmult_add = [vmult = map.vmult](Vector &result, const Vector &x) {
    Vector term;
    term.reinit(result, true);
    vmult(term, x);
    result += term;
  };
  return map;
}
} // namespace perideal
