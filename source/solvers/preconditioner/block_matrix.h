#pragma once

#include "base/threads.h"
#include "solvers/preconditioner/block_rows.h"

#include <algorithm>
#include <array>
#include <numeric>

// The algebra with which the multigrid is set up.
namespace perideal
{
/// A dense matrix of n × n entries, row by row.
template <int n>
using Square = std::array<double, std::size_t{n} * n>;

/// Adds the product of two such matrices to a third.
template <int n>
void add_product(const double *__restrict left, const double *__restrict right,
                 double *__restrict sum)
{
  for (int i = 0; i < n; ++i)
    for (int k = 0; k < n; ++k)
      for (int j = 0; j < n; ++j)
        sum[n * i + j] += left[n * i + k] * right[n * k + j];
}

template <int n>
Square<n> product(const double *left, const double *right)
{
  Square<n> result{};
  add_product<n>(left, right, result.data());
  return result;
}

template <int n>
Square<n> transposed(const double *matrix)
{
  Square<n> result;
  for (int i = 0; i < n; ++i)
    for (int j = 0; j < n; ++j)
      result[n * j + i] = matrix[n * i + j];
  return result;
}

/// A sparse matrix of n × n blocks. Its rows come in parts, which are shared among the threads.
template <int n>
class BlockMatrix
{
public:
  static constexpr std::size_t block_size = std::size_t{n} * n;

  struct Row
  {
    std::uint32_t length;
    const std::uint32_t *columns;
    double *values;

    double *block(std::uint32_t i) const { return values + i * block_size; }
  };

  /// The sum of the blocks of one row, while it is built.
  class RowSum
  {
  public:
    RowSum(BlockRows &rows, std::vector<std::uint32_t> &slots) : rows_(rows), slots_(slots) {}

    /// The block in a column, which starts as zero. It stays in place until the next call.
    double *at(std::uint32_t column)
    {
      std::uint32_t &slot = slots_[column];
      if (slot < first_ || slot >= rows_.columns.size() || rows_.columns[slot] != column) {
        slot = rows_.columns.size();
        rows_.columns.push_back(column);
        rows_.values.resize(rows_.values.size() + block_size);
      }
      return &rows_.values[slot * block_size];
    }

    void end_row()
    {
      rows_.lengths.push_back(rows_.columns.size() - first_);
      first_ = rows_.columns.size();
    }

  private:
    BlockRows &rows_;
    /// For each column, the last place that it had in some rows.
    std::vector<std::uint32_t> &slots_;
    std::size_t first_ = 0;
  };

  explicit BlockMatrix(std::vector<BlockRows> parts) : parts_(std::move(parts))
  {
    for (BlockRows &part : parts_) {
      std::size_t first = 0;
      for (const std::uint32_t length : part.lengths) {
        rows_.push_back(
            {length, part.columns.data() + first, part.values.data() + first * block_size});
        first += length;
      }
    }
  }
  BlockMatrix(const BlockMatrix &) = delete;
  BlockMatrix &operator=(const BlockMatrix &) = delete;
  BlockMatrix(BlockMatrix &&) noexcept = default;
  BlockMatrix &operator=(BlockMatrix &&) noexcept = default;
  ~BlockMatrix() = default;

  /// Makes a matrix on all threads. `fill(row, its RowSum)` adds about `usual_length` blocks.
  template <typename Fill>
  static BlockMatrix build(std::size_t n_rows, std::size_t n_columns, std::size_t usual_length,
                           const Fill &fill)
  {
    std::vector<BlockRows> parts(n_parts_for(n_rows));
    Pool<std::vector<std::uint32_t>> pool(
        [&] { return std::make_unique<std::vector<std::uint32_t>>(n_columns); });
    for_each_part_of(n_rows, [&](std::size_t part, std::size_t begin, std::size_t end) {
      const auto slots = pool.borrow();
      BlockRows rows;
      rows.values.reserve((end - begin) * usual_length * block_size);
      RowSum sum(rows, *slots);
      for (std::size_t row = begin; row < end; ++row) {
        fill(row, sum);
        sum.end_row();
      }
      parts[part] = std::move(rows);
    });
    return BlockMatrix(std::move(parts));
  }

  std::size_t size() const { return rows_.size(); }
  const Row &operator[](std::size_t row) const { return rows_[row]; }
  const std::vector<BlockRows> &parts() const { return parts_; }

  /// The block of a row on the diagonal, which must exist.
  double *diagonal(std::size_t index) const
  {
    const Row &row = rows_[index];
    return row.block(std::find(row.columns, row.columns + row.length, index) - row.columns);
  }

  /// The product with a matrix of `n_columns` columns, whose rows have about `usual_length` blocks.
  BlockMatrix times(const BlockMatrix &right, std::size_t n_columns, std::size_t usual_length) const
  {
    return build(size(), n_columns, usual_length, [&](std::size_t index, RowSum &sum) {
      const Row &row = rows_[index];
      for (std::uint32_t i = 0; i < row.length; ++i) {
        const Row &other = right[row.columns[i]];
        for (std::uint32_t j = 0; j < other.length; ++j)
          add_product<n>(row.block(i), other.block(j), sum.at(other.columns[j]));
      }
    });
  }

  BlockMatrix transpose(std::size_t n_columns) const
  {
    std::vector<std::size_t> starts(n_columns + 2);
    for (const Row &row : rows_)
      std::for_each_n(row.columns, row.length, [&](std::uint32_t column) { ++starts[column + 2]; });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    // The row of each block and its place in that row, column by column.
    std::vector<std::array<std::uint32_t, 2>> sources(starts.back());
    for (std::uint32_t row = 0; row < size(); ++row)
      for (std::uint32_t i = 0; i < rows_[row].length; ++i)
        sources[starts[rows_[row].columns[i] + 1]++] = {row, i};
    return build(
        n_columns, size(), sources.size() / n_columns + 2, [&](std::size_t column, RowSum &sum) {
          for (std::size_t k = starts[column]; k < starts[column + 1]; ++k) {
            const auto [row, i] = sources[k];
            std::copy_n(transposed<n>(rows_[row].block(i)).begin(), block_size, sum.at(row));
          }
        });
  }

private:
  std::vector<BlockRows> parts_;
  std::vector<Row> rows_;
};
} // namespace perideal
