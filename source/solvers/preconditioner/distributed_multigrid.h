#pragma once

#include "base/communicator.h"
#include "kernels/triples.h"
#include "solvers/preconditioner/block_rows.h"
#include "solvers/preconditioner/rigid_modes.h"

#include <memory>

namespace perideal
{
/// A W-cycle of Trilinos's algebraic multigrid ML, on a coarse matrix whose rows stay with their
/// ranks. Its arguments are those of CoarseSolver. All ranks must make each call.
class DistributedMultigrid
{
public:
  DistributedMultigrid(const Communicator &communicator, int dim,
                       const std::vector<std::int64_t> &numbers, std::vector<BlockRows> rows,
                       const std::vector<Position> &centres, bool has_contrasts);
  ~DistributedMultigrid();

  void solve(std::vector<Triple> &x) const;

private:
  struct Trilinos;
  std::unique_ptr<Trilinos> trilinos_;
};
} // namespace perideal
