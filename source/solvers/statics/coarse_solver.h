#pragma once

#include "base/communicator.h"

#include <memory>

namespace perideal
{
/// Some rows of a sparse matrix of square blocks.
struct BlockRows
{
  /// The number of blocks in each row.
  std::vector<std::uint32_t> lengths;
  std::vector<std::uint32_t> columns;
  /// The entries, block after block. Each block is stored row by row.
  std::vector<double> values;
};

/// Solves the preconditioner's coarse problem, which is symmetric and positive definite, with
/// Trilinos. A small matrix is factorized, and a large one is inverted approximately by one cycle
/// of algebraic multigrid. Multigrid needs MPI, so in a host that has not started MPI every matrix
/// is factorized. All ranks must make each call.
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
  std::unique_ptr<Trilinos> trilinos_;
};
} // namespace perideal
