#include "simulation/cores.h"

#include "base/mpi_session.h"
#include "simulation/machine_share.h"

#include <perideal/base/errors.h>

#include <deal.II/base/multithread_info.h>

#include <sched.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <thread>

namespace perideal
{
namespace
{
int cores_of_machine()
{
  return static_cast<int>(std::thread::hardware_concurrency());
}

/// The numbers of the cores that this process may run on.
std::vector<std::int64_t> bound_cores()
{
  cpu_set_t mask{};
  const bool is_known = sched_getaffinity(0, sizeof mask, &mask) == 0;
  std::vector<std::int64_t> cores;
  for (int core = 0; core < (is_known ? CPU_SETSIZE : cores_of_machine()); ++core)
    if (!is_known || CPU_ISSET(core, &mask))
      cores.push_back(core);
  return cores;
}
} // namespace

int count_threads(const std::optional<int> &asked_for, const Communicator &communicator,
                  const std::vector<GroupLimit> &quotas)
{
  if (asked_for.value_or(1) < 1)
    throw InputError("", "a run needs at least one thread.");
  const double cores = share_of_cores(bound_cores(), communicator);
  const double quota = share_of_limits(quotas, communicator);
  // A share is a sum of fractions, which rounding may leave just below a whole number.
  const int share = static_cast<int>(std::min(cores, quota) + 1e-9);
  const int wanted =
      asked_for.value_or(std::clamp(share, 1, tbb::this_task_arena::max_concurrency()));

  if (!mpi_allows_threads())
    return 1;
  // deal.II's limit is the whole machine unless someone has lowered it.
  const auto limit = static_cast<int>(dealii::MultithreadInfo::n_threads());
  return limit < cores_of_machine() ? std::min(wanted, limit) : wanted;
}
} // namespace perideal
