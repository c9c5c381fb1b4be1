#include "coupling/mean_of_rows.h"

namespace perideal
{
namespace
{
using dealii::Utilities::MPI::Partitioner;

std::shared_ptr<const Partitioner> with_ghosts(const Vector &model,
                                               std::vector<MeanOfRows::Index> indices)
{
  if (model.get_partitioner()->n_mpi_processes() == 1)
    return model.get_partitioner();
  std::sort(indices.begin(), indices.end());
  dealii::IndexSet ghosts(model.size());
  ghosts.add_indices(indices.begin(), std::unique(indices.begin(), indices.end()));
  return std::make_shared<Partitioner>(model.locally_owned_elements(), ghosts,
                                       model.get_mpi_communicator());
}
} // namespace

template <typename Action>
void MeanOfRows::for_each_entry(const Action &action) const
{
  for (std::size_t r = 0; r < rows_.size(); ++r)
    for (std::size_t k = rows_[r].second;
         k < (r + 1 < rows_.size() ? rows_[r + 1].second : values_.size()); ++k)
      action(rows_[r].first, k);
}

void MeanOfRows::add_product(Vector &result, const Vector &x, bool transposed) const
{
  Vector from(transposed ? range_ : domain_);
  Vector to(transposed ? domain_ : range_);
  if (x.locally_owned_size() != from.locally_owned_size() ||
      result.locally_owned_size() != to.locally_owned_size())
    throw std::invalid_argument("perideal: a vector does not fit the transfer. Use its "
                                "reinit_range_vector and reinit_domain_vector.");
  std::copy(x.begin(), x.end(), from.begin());
  from.update_ghost_values();
  for_each_entry([&](Index row, std::size_t k) {
    to.local_element(transposed ? columns_[k] : row) +=
        values_[k] * from.local_element(transposed ? row : columns_[k]);
  });
  to.compress(dealii::VectorOperation::add);
  result += to;
}

LinearOperator MeanOfRows::finish(const Vector &range, const Vector &domain,
                                  dealii::IndexSet &reached) &&
{
  std::vector<Index> rows(rows_.size());
  std::transform(rows_.begin(), rows_.end(), rows.begin(),
                 [](const auto &row) { return row.first; });
  range_ = with_ghosts(range, rows);
  domain_ = with_ghosts(domain, columns_);
  for (Index &column : columns_)
    column = domain_->global_to_local(column);

  Vector proposals(range_);
  for (auto &row : rows_)
    proposals.local_element(row.first = range_->global_to_local(row.first)) += 1;
  proposals.compress(dealii::VectorOperation::add);
  proposals.update_ghost_values();
  for_each_entry([&](Index row, std::size_t k) { values_[k] /= proposals.local_element(row); });
  reached = dealii::IndexSet(range.size());
  for (unsigned int i = 0; i < proposals.locally_owned_size(); ++i)
    if (proposals.local_element(i) > 0)
      reached.add_index(range_->local_to_global(i));
  reached.compress();

  const auto matrix = std::make_shared<const MeanOfRows>(std::move(*this));
  const auto product = [&](bool transposed, bool adds) {
    return [=](Vector &result, const Vector &x) {
      const Vector kept = &result == &x ? x : Vector();
      if (!adds)
        result = 0;
      matrix->add_product(result, &result == &x ? kept : x, transposed);
    };
  };
  LinearOperator map;
  map.vmult = product(false, false);
  map.vmult_add = product(false, true);
  map.Tvmult = product(true, false);
  map.Tvmult_add = product(true, true);
  map.reinit_range_vector = [layout = range.get_partitioner()](Vector &vector, bool) {
    vector.reinit(layout);
  };
  map.reinit_domain_vector = [layout = domain.get_partitioner()](Vector &vector, bool) {
    vector.reinit(layout);
  };
  return map;
}
} // namespace perideal
