#include "simulation/machine_share.h"

#include "base/mpi_session.h"

#include <perideal/base/errors.h>

#include <deal.II/base/multithread_info.h>

#include <sched.h>
#include <tbb/task_arena.h>
#include <unistd.h>

#include <algorithm>
#include <limits>
#include <thread>

namespace perideal
{
namespace
{
/// For each of this rank's things, the number of ranks on its machine that have it too.
std::vector<double> count_users(const std::vector<std::int64_t> &things,
                                const Communicator &communicator)
{
  std::vector<std::int64_t> all = things;
  if (communicator.size() > 1) {
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(communicator.handle(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    all = Communicator(machine).concatenate(things);
    MPI_Comm_free(&machine);
  }
  std::vector<double> users;
  users.reserve(things.size());
  for (const std::int64_t thing : things)
    users.push_back(static_cast<double>(std::count(all.begin(), all.end(), thing)));
  return users;
}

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

double share_of_cores(const std::vector<std::int64_t> &cores, const Communicator &communicator)
{
  double share = 0;
  for (const double users : count_users(cores, communicator))
    share += 1 / users;
  return share;
}

double share_of_limits(const std::vector<GroupLimit> &limits, const Communicator &communicator)
{
  std::vector<std::int64_t> groups;
  groups.reserve(limits.size());
  for (const GroupLimit &limit : limits)
    groups.push_back(limit.group);
  const std::vector<double> users = count_users(groups, communicator);
  double share = std::numeric_limits<double>::infinity();
  for (std::size_t i = 0; i < limits.size(); ++i)
    share = std::min(share, limits[i].amount / users[i]);
  return share;
}

double share_of_memory(const Communicator &communicator)
{
  const double installed =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGE_SIZE));
  constexpr std::int64_t whole_machine = -1;
  std::vector<GroupLimit> limits = memory_limits();
  limits.push_back({installed, whole_machine});
  return share_of_limits(limits, communicator);
}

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
