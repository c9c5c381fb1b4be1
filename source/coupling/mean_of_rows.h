#pragma once

#include <perideal/base/vector.h>

#include <deal.II/base/index_set.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/linear_operator.h>

namespace perideal
{
/// Builds a distributed sparse matrix for which any rank may propose any row, any number of times.
/// Each row becomes the mean of its proposals. So every mesh cell can contribute the rows of the
/// points and nodes that it holds, without knowing which other cells share them.
class MeanOfRows
{
public:
  using Index = dealii::types::global_dof_index;

  /// Starts a proposal for a row, to which the following calls of add() contribute.
  void begin_row(Index row) { rows_.emplace_back(row, columns_.size()); }

  void add(Index column, double value)
  {
    if (value != 0) {
      columns_.push_back(column);
      values_.push_back(value);
    }
  }

  /// Returns the matrix, as an operator from vectors like `domain` to vectors like `range`.
  /// `reached` is set to this rank's rows that have a proposal. All ranks must call it.
  LinearOperator finish(const Vector &range, const Vector &domain, dealii::IndexSet &reached) &&;

private:
  using Layout = std::shared_ptr<const dealii::Utilities::MPI::Partitioner>;

  /// Calls `action(row, k)` for each entry, where k is its place in `columns_` and `values_`.
  template <typename Action>
  void for_each_entry(const Action &action) const;
  void add_product(Vector &result, const Vector &x, bool transposed) const;

  /// For each proposal, its row and the place of its first entry. finish() turns the rows and the
  /// columns from global indices into local ones.
  std::vector<std::pair<Index, std::size_t>> rows_;
  std::vector<Index> columns_;
  std::vector<double> values_;
  /// The layouts of the two vectors, with ghosts for all rows and columns in which this rank has
  /// entries.
  Layout range_;
  Layout domain_;
};
} // namespace perideal
