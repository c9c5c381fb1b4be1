#pragma once

#include "base/communicator.h"
#include "solvers/statics/cholesky.h"

#include <memory>
#include <optional>

namespace perideal
{
/// Solves the preconditioner's coarse problem, which is symmetric and positive definite. Every rank
/// factorizes a small matrix for itself, and a large one is inverted approximately by one cycle of
/// Trilinos's algebraic multigrid. Multigrid needs MPI, so in a host that has not started MPI every
/// matrix is factorized. All ranks must make each call.
class CoarseSolver
{
public:
  /// `numbers` gives the global number of each local block column, and starts with those of this
  /// rank's rows. `soft_modes` holds `block_size` vectors on which the matrix nearly vanishes.
  /// `has_contrasts` says that the body has several materials, so that multigrid should drop weak
  /// links.
  CoarseSolver(const Communicator &communicator, int block_size,
               const std::vector<std::int64_t> &numbers, std::vector<BlockRows> rows,
               std::vector<double> soft_modes, bool has_contrasts);
  ~CoarseSolver();

  std::vector<double> solve(const std::vector<double> &right) const;

private:
  struct Trilinos;
  Communicator communicator_;
  /// One of these two exists.
  std::optional<Cholesky> factor_;
  std::unique_ptr<Trilinos> trilinos_;
  /// The number of unknowns on the ranks before this one.
  std::int64_t first_ = 0;
};
} // namespace perideal
