#pragma once

#include "kernels/triples.h"
#include "solvers/preconditioner/block_matrix.h"

namespace perideal
{
/// A BlockMatrix in the form in which its products are fastest.
class TripleMatrix
{
public:
  enum class Diagonal
  {
    kept,
    left_out
  };

  TripleMatrix() = default;

  template <int n>
  explicit TripleMatrix(const BlockMatrix<n> &matrix, Diagonal diagonal = Diagonal::kept)
      : size_(matrix.size() * n / 3), parts_(n_parts_for(matrix.size()))
  {
    for_each_part_of(matrix.size(), [&](std::size_t part, std::size_t begin, std::size_t end) {
      std::size_t n_blocks = 0;
      for (std::size_t index = begin; index < end; ++index)
        n_blocks += matrix[index].length * (n / 3) * (n / 3);
      TripleLines rows;
      rows.reserve(n_blocks);
      for (std::size_t index = begin; index < end; ++index)
        append<n>(matrix[index], diagonal == Diagonal::left_out ? index : SIZE_MAX, rows);
      parts_[part] = {begin * n / 3, std::move(rows)};
    });
  }

  /// The number of triples in a product.
  std::size_t size() const { return size_; }

  /// Does what multiply_triples() does, on all threads.
  void multiply(std::vector<Triple> &y, ScaledTriples x, ScaledTriples first = {},
                ScaledTriples second = {}) const
  {
    parallel_for(parts_.size(), [&](std::size_t index) {
      const Part &part = parts_[index];
      const auto rest_of = [&](ScaledTriples term) {
        return term.values != nullptr ? ScaledTriples{term.factor, term.values + part.first} : term;
      };
      multiply_triples(part.rows, x, rest_of(first), rest_of(second), &y[part.first]);
    });
  }

private:
  struct Part
  {
    std::size_t first = 0;
    TripleLines rows;
  };

  template <int n>
  static void append(const typename BlockMatrix<n>::Row &row, std::size_t skipped_column,
                     TripleLines &rows)
  {
    for (int top = 0; top < n; top += 3) {
      for (std::uint32_t k = 0; k < row.length; ++k)
        for (int left = 0; left < n && row.columns[k] != skipped_column; left += 3)
          rows.add_block(row.columns[k] * (n / 3) + left / 3,
                         [&](int i, int j) { return row.block(k)[n * (top + i) + left + j]; });
      rows.end_line();
    }
  }

  std::size_t size_ = 0;
  std::vector<Part> parts_;
};
} // namespace perideal
