#pragma once

#include "kernels/triples.h"
#include "solvers/preconditioner/block_rows.h"

namespace perideal
{
/// The factor L of a sparse, symmetric and positive definite matrix L Lᵀ, for many solves.
///
/// CHOLMOD orders and factorizes the matrix. Its own solves go entry by entry and wait for memory,
/// so the factor is kept here as 3×3 blocks in single precision, which is many times faster. The
/// arithmetic stays in double precision, so the solve is that of a nearby positive definite matrix.
class Cholesky
{
public:
  /// `block_size` is a multiple of 3. Throws a RunError if the matrix is not positive definite.
  Cholesky(const BlockRows &matrix, int block_size);

  /// Replaces a right-hand side by the solution.
  void solve(std::vector<Triple> &x) const;

private:
  /// For each triple of the factor, that of the matrix.
  std::vector<std::uint32_t> order_;
  /// The matrix is factorized times this number, which keeps the factor within a float's range.
  double scale_ = 1;
  TripleFactor factor_;
};
} // namespace perideal
