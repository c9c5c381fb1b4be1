#pragma once

#include "base/communicator.h"
#include "solvers/preconditioner/distributed_multigrid.h"
#include "solvers/preconditioner/multigrid.h"

namespace perideal
{
/// Solves the preconditioner's coarse problem approximately. If it is small or the ranks are few,
/// each of them solves all of it by Multigrid. Otherwise they share the work. All ranks must make
/// each call.
class CoarseSolver
{
public:
  /// `numbers` gives the global number of each local block column, and starts with those of this
  /// rank's rows. `centres` has the centre of each row's aggregate. `has_contrasts` says that the
  /// body has several materials.
  CoarseSolver(const Communicator &communicator, int dim, const std::vector<std::int64_t> &numbers,
               std::vector<BlockRows> rows, const std::vector<Position> &centres,
               bool has_contrasts);

  /// Replaces this rank's part of a right-hand side by that of the solution.
  void solve(std::vector<Triple> &x) const;

private:
  Communicator communicator_;
  /// One of these two exists.
  std::optional<Multigrid> whole_;
  std::unique_ptr<DistributedMultigrid> shared_;
  /// The number of triples on the ranks before this one.
  std::int64_t first_ = 0;
};
} // namespace perideal
