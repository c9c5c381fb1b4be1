#pragma once

#include "support/test.h"

#include <perideal/library/solid.h>

#include <deal.II/lac/solver_cg.h>

namespace perideal::testing
{
/// A field with as many components as `formula` is asked for.
inline Vector field_on(const Solid &solid, int components,
                       const std::function<double(const Position &, int)> &formula)
{
  Vector u;
  solid.initialize_vector(u, components);
  const std::vector<Position> positions = solid.positions();
  for (unsigned int i = 0; i < u.locally_owned_size(); ++i)
    u.local_element(i) =
        formula(positions[i % positions.size()], static_cast<int>(i / positions.size()));
  return u;
}

inline Vector wavy_field(const Solid &solid, double spacing)
{
  return field_on(solid, solid.grid().dimension, [=](const Position &x, int a) {
    return std::sin(dot(x, Position{1, 2, 3}) / spacing + a);
  });
}

inline Vector image_of(const LinearOperator &map, const Vector &x)
{
  Vector image;
  map.reinit_range_vector(image, false);
  map.vmult(image, x);
  return image;
}

inline double relative_distance(Vector a, const Vector &b)
{
  a -= b;
  return a.l2_norm() / b.l2_norm();
}

inline Vector equilibrium_of(Solid solid, double t, unsigned int most_iterations)
{
  const Vector right = solid.right_hand_side(t);
  Vector u;
  solid.initialize_vector(u);
  dealii::SolverControl control(most_iterations, 1e-10 * right.l2_norm());
  dealii::SolverCG<Vector>(control).solve(solid.constrained_stiffness(), u, right,
                                          solid.preconditioner());
  return u;
}
} // namespace perideal::testing
