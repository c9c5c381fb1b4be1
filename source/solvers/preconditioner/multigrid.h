#pragma once

#include "solvers/preconditioner/cholesky.h"
#include "solvers/preconditioner/rigid_modes.h"
#include "solvers/preconditioner/triple_matrix.h"

#include <optional>

namespace perideal
{
/// An approximate inverse of the coarse matrix, symmetric and positive definite, on one rank and
/// all its threads. It is a V-cycle of smoothed aggregation, down to a level that is small enough
/// for Cholesky. So it is exact for a small matrix.
///
/// Trilinos's MueLu could do this job, but works on one thread and entry by entry.
class Multigrid
{
public:
  /// Each row of blocks belongs to a rigid body, which has its centre in `centres`.
  Multigrid(int dim, std::vector<BlockRows> rows, const std::vector<Position> &centres);

  /// Whether a matrix with this many rows of blocks is factorized as it is.
  static bool is_small(int dim, std::size_t rows);

  /// Replaces a right-hand side by the solution.
  void solve(std::vector<Triple> &x) const;

private:
  /// A level works on its matrix A, scaled to blocks of the identity on the diagonal.
  struct Level
  {
    /// The scaling L⁻¹ of a right-hand side, and L⁻ᵀ of a solution.
    TripleMatrix scale;
    TripleMatrix unscale;
    /// A − 1.
    TripleMatrix couplings;
    TripleMatrix restriction;
    TripleMatrix prolongation;
    /// The smoother is the polynomial own + coupled·(A − 1).
    double own = 0;
    double coupled = 0;
    mutable std::vector<Triple> right;
    mutable std::vector<Triple> solution;
    /// The right-hand side of the next level, and then its solution.
    mutable std::vector<Triple> next;

    /// Smooths for the right-hand side `x`, which it spoils, and restricts the residual to `next`.
    void descend(std::vector<Triple> &x) const;
    /// Adds the correction in `next`, smooths again, and sets `x` to the solution.
    void ascend(std::vector<Triple> &x) const;
    void find_residual(std::vector<Triple> &residual) const;
  };

  template <int n>
  void add_levels(BlockMatrix<n> matrix, std::vector<Position> centres);

  std::vector<Level> levels_;
  /// It is missing if the last level has no couplings.
  std::optional<Cholesky> factor_;
};
} // namespace perideal
