#pragma once

#include "base/lattice.h"

namespace perideal
{
/// A matrix of three rows and columns, by its columns.
using Columns = std::array<Position, 3>;

inline Position product(const Columns &matrix, const Position &x)
{
  return x[0] * matrix[0] + x[1] * matrix[1] + x[2] * matrix[2];
}

/// Adds a⊗b to a matrix.
inline void add_dyad(Columns &matrix, const Position &a, const Position &b)
{
  for (int column = 0; column < 3; ++column)
    matrix[column] = matrix[column] + b[column] * a;
}

/// The determinant times the transposed inverse.
inline Columns cofactors(const Columns &matrix)
{
  return {cross(matrix[1], matrix[2]), cross(matrix[2], matrix[0]), cross(matrix[0], matrix[1])};
}

/// Inverts a sum of the dyads of some offsets with themselves, for a fit by least squares. A slight
/// shift keeps the fit at 0 in the directions that no offset measures.
inline Columns inverse_of_moments(Columns moments)
{
  for (int a = 0; a < 3; ++a)
    moments[a][a] += 1e-6;
  Columns inverse = cofactors(moments);
  const double determinant = dot(inverse[0], moments[0]);
  for (Position &column : inverse)
    column = 1 / determinant * column;
  return inverse;
}
} // namespace perideal
