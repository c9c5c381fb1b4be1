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
  /// Block by block, and each row by row.
  std::vector<double> values;
};

/// The inverse of a symmetric positive definite matrix, by Trilinos. A small one is factorized, and
/// a large one gets a cycle of algebraic multigrid. That needs MPI: in a host that has not started
/// it, every matrix is factorized. All ranks must make each call.
class CoarseSolver
{
public:
  /// `numbers` gives the block columns their numbers among all ranks; the rows come first.
  /// `soft_modes` holds `block_size` vectors on which the matrix nearly vanishes.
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
