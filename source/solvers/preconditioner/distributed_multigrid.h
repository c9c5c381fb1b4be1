#pragma once

#include "base/polymorphic.h"
#include "kernels/triples.h"
#include "solvers/preconditioner/block_rows.h"
#include "solvers/preconditioner/rigid_modes.h"

#include <mpi.h>

namespace perideal
{
/// A W-cycle of Trilinos's algebraic multigrid MueLu, on a coarse matrix whose rows stay with their
/// ranks. All ranks must make each call.
///
/// MueLu's libraries would add a third to the start of every program. So this class lives in a
/// shared library of its own, which CoarseSolver loads when it needs it.
class DistributedMultigrid : public Polymorphic
{
public:
  virtual void solve(std::vector<Triple> &x) const = 0;
};

/// The entry to that library. It takes the arguments of CoarseSolver, and the caller owns the
/// result.
extern "C" DistributedMultigrid *perideal_new_distributed_multigrid(
    MPI_Comm communicator, int dim, const std::vector<std::int64_t> &numbers,
    std::vector<BlockRows> rows, const std::vector<Position> &centres, bool has_contrasts);
} // namespace perideal
