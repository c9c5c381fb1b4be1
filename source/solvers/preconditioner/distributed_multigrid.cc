#include "solvers/preconditioner/distributed_multigrid.h"

#include <MueLu_CreateTpetraPreconditioner.hpp>

namespace perideal
{
namespace
{
using Teuchos::RCP;
using Map = Tpetra::Map<>;
using Matrix = Tpetra::CrsMatrix<double>;
using Vectors = Tpetra::MultiVector<double>;

RCP<Tpetra::Operator<double>> as_matrix(const RCP<const Map> &map,
                                        const std::vector<std::int64_t> &numbers, int size,
                                        std::vector<BlockRows> parts)
{
  std::vector<std::size_t> lengths;
  for (const BlockRows &rows : parts)
    for (const std::uint32_t length : rows.lengths)
      lengths.insert(lengths.end(), size, length * size);
  const Teuchos::ArrayView<const std::size_t> room(lengths);
  const RCP<Matrix> matrix(new Matrix(map, room));

  Map::global_ordinal_type row = map->getMinGlobalIndex();
  std::vector<Map::global_ordinal_type> columns;
  std::vector<double> entries;
  for (BlockRows &rows : parts) {
    std::size_t first = 0;
    for (const std::uint32_t length : rows.lengths) {
      for (int i = 0; i < size; ++i, ++row) {
        columns.clear();
        entries.clear();
        for (std::size_t block = first; block < first + length; ++block)
          for (int j = 0; j < size; ++j) {
            columns.push_back(numbers[rows.columns[block]] * size + j);
            entries.push_back(rows.values[(block * size + i) * size + j]);
          }
        matrix->insertGlobalValues(row, columns, entries);
      }
      first += length;
    }
    rows = {};
  }
  matrix->fillComplete();
  return matrix;
}

/// The rigid motions of the whole body, each written as the motions about the centres. They are the
/// near null space that MueLu needs.
RCP<Vectors> rigid_motions(const RCP<const Map> &map, int dim, const std::vector<Position> &centres)
{
  const int modes = n_rigid_modes(dim);
  RCP<Vectors> motions(new Vectors(map, modes));
  for (int mode = 0; mode < modes; ++mode) {
    const Teuchos::ArrayRCP<double> entries = motions->getDataNonConst(mode);
    for (std::size_t i = 0; i < centres.size(); ++i)
      std::copy_n(about(dim, centres[i], unit_motion(mode)).begin(), modes,
                  entries.get() + i * modes);
  }
  return motions;
}

/// The centres, by which MueLu shares a level out among the ranks.
RCP<Vectors> coordinates_of(const RCP<const Map> &map, int dim,
                            const std::vector<Position> &centres)
{
  RCP<Vectors> coordinates(new Vectors(map, dim));
  for (int a = 0; a < dim; ++a)
    std::transform(centres.begin(), centres.end(), coordinates->getDataNonConst(a).begin(),
                   [a](const Position &x) { return x[a]; });
  return coordinates;
}

Teuchos::ParameterList multigrid_settings(int block_size, bool has_contrasts)
{
  Teuchos::ParameterList list;
  list.set("verbosity", "none");
  list.set("number of equations", block_size);
  // Dropping weak links keeps stiff inclusions apart from what is around them. Without such
  // contrasts it does harm.
  list.set("aggregation: drop tol", has_contrasts ? 0.01 : 0.);
  // A matrix without those links would resist rotations.
  list.set("sa: use filtered matrix", false);
  list.set("cycle type", "W");
  list.set("smoother: type", "CHEBYSHEV");
  list.sublist("smoother: params").set("chebyshev: degree", 2);
  list.sublist("smoother: params").set("chebyshev: ratio eigenvalue", 10.);
  // Small levels move to fewer ranks, and the last to one. On several, the direct solver of
  // Trilinos 13.2 does not return its solution.
  constexpr int last_rows = 1000;
  list.set("coarse: max size", last_rows);
  list.set("repartition: enable", true);
  list.set("repartition: start level", 1);
  list.set("repartition: min rows per proc", last_rows);
  return list;
}

class MueLuCycle : public DistributedMultigrid
{
public:
  explicit MueLuCycle(const RCP<Tpetra::Operator<double>> &cycle)
      : cycle_(cycle), right_(cycle->getRangeMap(), 1), solution_(cycle->getDomainMap(), 1)
  {
  }

  void solve(std::vector<Triple> &x) const override
  {
    {
      // Tpetra takes the values over when this view ends.
      const Teuchos::ArrayRCP<double> right = right_.getDataNonConst(0);
      for (std::size_t i = 0; i < x.size(); ++i)
        std::copy_n(x[i].begin(), 3, right.get() + 3 * i);
    }
    cycle_->apply(right_, solution_);
    const Teuchos::ArrayRCP<const double> solution = solution_.getData(0);
    for (std::size_t i = 0; i < x.size(); ++i)
      std::copy_n(solution.get() + 3 * i, 3, x[i].begin());
  }

private:
  RCP<Tpetra::Operator<double>> cycle_;
  mutable Vectors right_;
  mutable Vectors solution_;
};
} // namespace

DistributedMultigrid *perideal_new_distributed_multigrid(MPI_Comm communicator, int dim,
                                                         const std::vector<std::int64_t> &numbers,
                                                         std::vector<BlockRows> rows,
                                                         const std::vector<Position> &centres,
                                                         bool has_contrasts)
{
  const int modes = n_rigid_modes(dim);
  const RCP<const Teuchos::Comm<int>> comm(new Teuchos::MpiComm<int>(communicator));
  const auto unknown_total = Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid();
  const RCP<const Map> map(new Map(unknown_total, modes * centres.size(), 0, comm));
  const auto matrix = as_matrix(map, numbers, modes, std::move(rows));
  Teuchos::ParameterList settings = multigrid_settings(modes, has_contrasts);
  settings.sublist("user data").set("Nullspace", rigid_motions(map, dim, centres));
  const RCP<const Map> blocks(new Map(unknown_total, centres.size(), 0, comm));
  settings.sublist("user data").set("Coordinates", coordinates_of(blocks, dim, centres));
  // MueLu estimates eigenvalues from random vectors, and a resumed run must get the same ones.
  Teuchos::ScalarTraits<double>::seedrandom(1);
  return new MueLuCycle(MueLu::CreateTpetraPreconditioner(matrix, settings));
}
} // namespace perideal
