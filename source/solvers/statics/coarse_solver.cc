#include "solvers/statics/coarse_solver.h"

#include "base/mpi_session.h"

#include <perideal/base/errors.h>

#include <Epetra_CrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>
#include <Teuchos_ParameterList.hpp>
#include <ml_MultiLevelPreconditioner.h>

#include <limits>
#include <optional>

namespace perideal
{
namespace
{
void require_success(int status)
{
  if (status < 0)
    throw std::runtime_error("Trilinos could not solve the coarse problem: error " +
                             std::to_string(status) + ".");
}

/// The Epetra map of the unknowns in the first `blocks` blocks, whose global numbers are `numbers`.
Epetra_Map map_of(const std::vector<std::int64_t> &numbers, std::size_t blocks, int block_size,
                  const Epetra_Comm &comm)
{
  std::vector<int> unknowns(blocks * block_size);
  for (std::size_t i = 0; i < unknowns.size(); ++i)
    unknowns[i] = static_cast<int>(numbers[i / block_size] * block_size + i % block_size);
  return {-1, static_cast<int>(unknowns.size()), unknowns.data(), 0, comm};
}

std::unique_ptr<Epetra_CrsMatrix> as_matrix(const Epetra_Map &row_map, const Epetra_Map &column_map,
                                            int size, std::vector<BlockRows> parts)
{
  std::vector<int> lengths;
  for (const BlockRows &rows : parts)
    for (const std::uint32_t length : rows.lengths)
      lengths.insert(lengths.end(), size, static_cast<int>(length) * size);
  auto matrix = std::make_unique<Epetra_CrsMatrix>(Copy, row_map, column_map, lengths.data(), true);

  int row = 0;
  std::vector<int> columns;
  std::vector<double> entries;
  for (BlockRows &rows : parts) {
    std::size_t first = 0;
    for (const std::uint32_t length : rows.lengths) {
      for (int i = 0; i < size; ++i, ++row) {
        columns.clear();
        entries.clear();
        for (std::size_t block = first; block < first + length; ++block)
          for (int j = 0; j < size; ++j) {
            columns.push_back(static_cast<int>(rows.columns[block]) * size + j);
            entries.push_back(rows.values[(block * size + i) * size + j]);
          }
        require_success(matrix->InsertMyValues(row, lengths[row], entries.data(), columns.data()));
      }
      first += length;
    }
    rows = {};
  }
  require_success(matrix->FillComplete());
  return matrix;
}

/// The rows of all ranks, with global numbers for their columns.
BlockRows whole_matrix(const Communicator &communicator, const std::vector<std::int64_t> &numbers,
                       const std::vector<BlockRows> &parts)
{
  BlockRows own;
  for (const BlockRows &rows : parts) {
    own.lengths.insert(own.lengths.end(), rows.lengths.begin(), rows.lengths.end());
    own.values.insert(own.values.end(), rows.values.begin(), rows.values.end());
    for (const std::uint32_t column : rows.columns)
      own.columns.push_back(static_cast<std::uint32_t>(numbers[column]));
  }
  return {communicator.concatenate(std::move(own.lengths)),
          communicator.concatenate(std::move(own.columns)),
          communicator.concatenate(std::move(own.values))};
}

Teuchos::ParameterList multigrid_settings(int block_size, std::vector<double> &soft_modes,
                                          bool has_contrasts)
{
  Teuchos::ParameterList list;
  ML_Epetra::SetDefaults("SA", list);
  list.set("ML output", 0);
  list.set("PDE equations", block_size);
  list.set("null space: type", "pre-computed");
  list.set("null space: dimension", block_size);
  list.set("null space: vectors", soft_modes.data());
  list.set("aggregation: type", "Uncoupled");
  // Dropping weak links keeps stiff inclusions apart from what is around them. Without such
  // contrasts it does harm.
  list.set("aggregation: threshold", has_contrasts ? 0.01 : 0.);
  list.set("prec type", "MGW");
  list.set("smoother: type", "Chebyshev");
  list.set("smoother: sweeps", 2);
  list.set("smoother: Chebyshev alpha", 10.);
  list.set("coarse: max size", 1000);
  list.set("initialize random seed", true);
  return list;
}
} // namespace

struct CoarseSolver::Trilinos
{
  std::unique_ptr<Epetra_CrsMatrix> matrix;
  std::vector<double> soft_modes;
  std::optional<ML_Epetra::MultiLevelPreconditioner> multigrid;
};

CoarseSolver::CoarseSolver(const Communicator &communicator, int block_size,
                           const std::vector<std::int64_t> &numbers, std::vector<BlockRows> rows,
                           std::vector<double> soft_modes, bool has_contrasts)
    : communicator_(communicator)
{
  const std::size_t owned = soft_modes.size() / block_size / block_size;
  const std::int64_t size = block_size * communicator.sum(static_cast<std::int64_t>(owned));
  if (size > std::numeric_limits<int>::max())
    throw RunError("the coarse problem has more unknowns than Trilinos can number. Use 'adr'.");
  // Only a small problem is factorized. The limit is lower in 3D, where the factors fill in far
  // more.
  if (size <= (block_size == 3 ? 10000 : 2000) || !provide_mpi()) {
    first_ = block_size * communicator.sum_before(static_cast<std::int64_t>(owned));
    factor_.emplace(whole_matrix(communicator, numbers, rows), block_size);
    return;
  }

  trilinos_ = std::make_unique<Trilinos>();
  Trilinos &own = *trilinos_;
  const Epetra_MpiComm comm(communicator.handle());
  own.matrix =
      as_matrix(map_of(numbers, owned, block_size, comm),
                map_of(numbers, numbers.size(), block_size, comm), block_size, std::move(rows));
  own.soft_modes = std::move(soft_modes);
  own.soft_modes.push_back(0); // ML takes no null pointer from a rank without rows
  own.multigrid.emplace(*own.matrix, multigrid_settings(block_size, own.soft_modes, has_contrasts));
}

CoarseSolver::~CoarseSolver() = default;

std::vector<double> CoarseSolver::solve(const std::vector<double> &right) const
{
  if (factor_) {
    const std::vector<double> all = factor_->solve(communicator_.concatenate(right));
    const auto own = all.begin() + first_;
    return {own, own + static_cast<std::ptrdiff_t>(right.size())};
  }
  const Epetra_Map &map = trilinos_->matrix->RowMap();
  Epetra_Vector b(map, false);
  Epetra_Vector x(map);
  std::copy(right.begin(), right.end(), b.Values());
  require_success(trilinos_->multigrid->ApplyInverse(b, x));
  return {x.Values(), x.Values() + x.MyLength()};
}
} // namespace perideal
