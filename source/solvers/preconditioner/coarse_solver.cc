#include "solvers/preconditioner/coarse_solver.h"

#include <perideal/base/errors.h>

#include <dlfcn.h>

namespace perideal
{
namespace
{
/// Whether each rank should solve all of a problem with this many rows of blocks. Two ranks are
/// faster so than MueLu is on their halves, but each needs the memory for the whole.
bool is_solved_whole(int ranks, int dim, std::int64_t rows)
{
  constexpr std::int64_t most_unknowns_for_two = 500000;
  return ranks == 1 || Multigrid::is_small(dim, rows) ||
         (ranks == 2 && rows * n_rigid_modes(dim) <= most_unknowns_for_two);
}

/// The rows of all ranks, with global numbers for their columns.
std::vector<BlockRows> whole_matrix(const Communicator &communicator,
                                    const std::vector<std::int64_t> &numbers,
                                    std::vector<BlockRows> parts)
{
  if (communicator.size() == 1)
    return parts;
  BlockRows own = joined(std::exchange(parts, {}));
  for (std::uint32_t &column : own.columns)
    column = static_cast<std::uint32_t>(numbers[column]);
  parts.push_back({communicator.concatenate(std::move(own.lengths)),
                   communicator.concatenate(std::move(own.columns)),
                   communicator.concatenate(std::move(own.values))});
  return parts;
}

/// Loads the library of DistributedMultigrid for good, and returns its entry.
auto *load_distributed_multigrid(const Communicator &communicator)
{
  void *entry = nullptr;
  communicator.together([&] {
    if (void *const library = dlopen("libperideal_muelu.so", RTLD_LAZY))
      entry = dlsym(library, "perideal_new_distributed_multigrid");
    if (entry == nullptr)
      throw RunError(std::string("'cg' cannot load its multigrid for several ranks: ") + dlerror());
  });
  return reinterpret_cast<decltype(&perideal_new_distributed_multigrid)>(entry);
}
} // namespace

CoarseSolver::CoarseSolver(const Communicator &communicator, int dim,
                           const std::vector<std::int64_t> &numbers, std::vector<BlockRows> rows,
                           const std::vector<Position> &centres, bool has_contrasts)
    : communicator_(communicator)
{
  const auto owned = static_cast<std::int64_t>(centres.size());
  first_ = n_rigid_modes(dim) / 3 * communicator.sum_before(owned);
  if (is_solved_whole(communicator.size(), dim, communicator.sum(owned)))
    whole_.emplace(dim, whole_matrix(communicator, numbers, std::move(rows)),
                   communicator.concatenate(centres));
  else
    shared_.reset(load_distributed_multigrid(communicator)(
        communicator.handle(), dim, numbers, std::move(rows), centres, has_contrasts));
}

void CoarseSolver::solve(std::vector<Triple> &x) const
{
  if (shared_)
    return shared_->solve(x);
  if (communicator_.size() == 1)
    return whole_->solve(x);
  std::vector<Triple> all = communicator_.concatenate(x);
  whole_->solve(all);
  std::copy_n(all.begin() + first_, x.size(), x.begin());
}
} // namespace perideal
