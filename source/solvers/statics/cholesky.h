#pragma once

#include "solvers/statics/block_rows.h"

#include <array>

namespace perideal
{
/// The factor L of a sparse, symmetric and positive definite matrix L Lᵀ, for many solves.
///
/// CHOLMOD orders and factorizes the matrix. Its own solves go entry by entry and wait for memory,
/// so the factor is kept here as 3×3 blocks in single precision, which is five times faster. The
/// arithmetic stays in double precision, so the solve is that of a nearby positive definite matrix.
class Cholesky
{
public:
  /// `block_size` is a multiple of 3. Throws a RunError if the matrix is not positive definite.
  Cholesky(const BlockRows &matrix, int block_size);

  std::vector<double> solve(const std::vector<double> &right) const;

private:
  /// Three unknowns, padded to fill SIMD registers.
  template <typename Number>
  using Triple = std::array<Number, 4>;
  /// A block below the diagonal, column by column.
  using Block = std::array<Triple<float>, 3>;

  /// A block on the diagonal: the inverses of its diagonal entries, and the entries (1, 0), (2, 0)
  /// and (2, 1).
  struct Pivot
  {
    std::array<double, 3> inverse;
    std::array<double, 3> lower;
  };

  void substitute_forward(std::vector<Triple<double>> &x) const;
  void substitute_backward(std::vector<Triple<double>> &x) const;

  /// For each unknown of the factor, that of the matrix.
  std::vector<int> order_;
  /// The matrix is factorized times this number, which keeps the factor within a float's range.
  double scale_ = 1;
  std::vector<Pivot> pivots_;
  /// Where the blocks of each column of blocks start, and each block's row.
  std::vector<std::size_t> starts_;
  std::vector<std::uint32_t> rows_;
  std::vector<Block> blocks_;
};
} // namespace perideal
