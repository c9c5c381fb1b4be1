#include "solvers/preconditioner/distributed_multigrid.h"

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

/// The rigid motions of the whole body, one after the other, each written as the motions about the
/// centres. They are the near null space that ML needs.
std::vector<double> rigid_motions(int dim, const std::vector<Position> &centres)
{
  std::vector<double> motions;
  for (int mode = 0; mode < n_rigid_modes(dim); ++mode)
    for (const Position &centre : centres) {
      const Rigid motion = about(dim, centre, unit_motion(mode));
      motions.insert(motions.end(), motion.begin(), motion.begin() + n_rigid_modes(dim));
    }
  motions.push_back(0); // ML takes no null pointer from a rank without rows
  return motions;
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

struct DistributedMultigrid::Trilinos
{
  std::unique_ptr<Epetra_CrsMatrix> matrix;
  std::vector<double> soft_modes;
  std::optional<ML_Epetra::MultiLevelPreconditioner> multigrid;
};

DistributedMultigrid::DistributedMultigrid(const Communicator &communicator, int dim,
                                           const std::vector<std::int64_t> &numbers,
                                           std::vector<BlockRows> rows,
                                           const std::vector<Position> &centres, bool has_contrasts)
    : trilinos_(std::make_unique<Trilinos>())
{
  const int modes = n_rigid_modes(dim);
  if (modes * communicator.sum(static_cast<std::int64_t>(centres.size())) >
      std::numeric_limits<int>::max())
    throw RunError("the coarse problem has more unknowns than Trilinos can number. Use 'adr'.");
  Trilinos &own = *trilinos_;
  const Epetra_MpiComm comm(communicator.handle());
  own.matrix = as_matrix(map_of(numbers, centres.size(), modes, comm),
                         map_of(numbers, numbers.size(), modes, comm), modes, std::move(rows));
  own.soft_modes = rigid_motions(dim, centres);
  own.multigrid.emplace(*own.matrix, multigrid_settings(modes, own.soft_modes, has_contrasts));
}

DistributedMultigrid::~DistributedMultigrid() = default;

void DistributedMultigrid::solve(std::vector<Triple> &x) const
{
  const Epetra_Map &map = trilinos_->matrix->RowMap();
  Epetra_Vector right(map, false);
  Epetra_Vector solution(map);
  for (int i = 0; i < right.MyLength(); ++i)
    right[i] = x[i / 3][i % 3];
  require_success(trilinos_->multigrid->ApplyInverse(right, solution));
  for (int i = 0; i < right.MyLength(); ++i)
    x[i / 3][i % 3] = solution[i];
}
} // namespace perideal
