#pragma once

#include <perideal/base/vector.h>

#include <deal.II/base/index_set.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/linear_operator.h>

namespace perideal
{
/// A sparse matrix to which any rank may propose any row. Each row is the mean of its proposals.
class MeanOfRows
{
public:
  using Index = dealii::types::global_dof_index;

  /// Starts a proposal.
  void begin_row(Index row) { rows_.emplace_back(row, columns_.size()); }

  void add(Index column, double value)
  {
    if (value != 0) {
      columns_.push_back(column);
      values_.push_back(value);
    }
  }

  /// The matrix between vectors like the given ones. `reached` gets this rank's rows that have a
  /// proposal. All ranks must call it.
  LinearOperator finish(const Vector &range, const Vector &domain, dealii::IndexSet &reached) &&;

private:
  using Layout = std::shared_ptr<const dealii::Utilities::MPI::Partitioner>;

  /// Of each entry, by the local indices of the layouts.
  template <typename Action>
  void for_each_entry(const Action &action) const;
  void add_product(Vector &result, const Vector &x, bool transposed) const;

  /// With the place of their first entries.
  std::vector<std::pair<Index, std::size_t>> rows_;
  std::vector<Index> columns_;
  std::vector<double> values_;
  /// With all the rows and columns that this rank has entries in.
  Layout range_;
  Layout domain_;
};
} // namespace perideal
