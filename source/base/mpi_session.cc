#include "base/mpi_session.h"

#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <map>
#include <mutex>

namespace perideal
{
namespace
{
/// The number of MpiOnDemand objects.
std::atomic<int> permissions_to_start = 0;

/// Keeps two threads from starting MPI at once.
std::mutex start_mutex;

bool launched_by_mpi()
{
  const auto names = {"OMPI_COMM_WORLD_SIZE", "PMI_RANK", "PMIX_RANK"};
  return std::any_of(names.begin(), names.end(),
                     [](const char *name) { return std::getenv(name) != nullptr; });
}

bool mpi_was_started()
{
  int started = 0;
  MPI_Initialized(&started);
  return started != 0;
}

bool mpi_runs()
{
  int ended = 0;
  MPI_Finalized(&ended);
  return mpi_was_started() && ended == 0;
}

void start_mpi()
{
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
  std::atexit([] {
    if (mpi_runs())
      MPI_Finalize();
  });
}

/// Removes the variables whose names start with a prefix from the environment, and returns them.
std::map<std::string, std::string> take_from_environment(const std::string &prefix)
{
  std::map<std::string, std::string> taken;
  for (char **variable = environ; *variable != nullptr; ++variable)
    if (const std::string text = *variable; text.compare(0, prefix.size(), prefix) == 0)
      taken[text.substr(0, text.find('='))] = text.substr(text.find('=') + 1);
  for (const auto &variable : taken)
    unsetenv(variable.first.c_str());
  return taken;
}

void start_mpi_alone()
{
  // A lone process of Open MPI needs no daemon, and no search for networks.
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
  // Nor does it need the session directory, which another may remove just as this one starts, or
  // the shared file pointers that live there.
  setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
  setenv("OMPI_MCA_sharedfp", "^sm", 0);
  // Open MPI takes Slurm's variables as the promise of a launcher, and aborts if it finds none.
  const std::map<std::string, std::string> of_slurm = take_from_environment("SLURM_");
  start_mpi();
  for (const auto &[name, value] : of_slurm)
    setenv(name.c_str(), value.c_str(), 1);
}
} // namespace

Communicator open_communicator(MPI_Comm communicator)
{
  if (communicator != MPI_COMM_WORLD)
    return Communicator(communicator);
  const std::lock_guard lock(start_mutex);
  if (launched_by_mpi() && !mpi_was_started())
    start_mpi();
  return Communicator(mpi_runs() ? MPI_COMM_WORLD : MPI_COMM_SELF);
}

bool is_one_of_unconnected_tasks()
{
  const char *const tasks = std::getenv("SLURM_STEP_NUM_TASKS");
  return tasks != nullptr && std::strtol(tasks, nullptr, 10) > 1 && !launched_by_mpi();
}

bool mpi_allows_threads()
{
  int level = MPI_THREAD_FUNNELED;
  if (mpi_runs())
    MPI_Query_thread(&level);
  return level >= MPI_THREAD_FUNNELED;
}

MpiOnDemand::MpiOnDemand()
{
  ++permissions_to_start;
}

MpiOnDemand::~MpiOnDemand()
{
  --permissions_to_start;
}

bool provide_mpi()
{
  const std::lock_guard lock(start_mutex);
  if (permissions_to_start > 0 && !mpi_was_started()) {
    if (launched_by_mpi())
      start_mpi();
    else
      start_mpi_alone();
  }
  return mpi_runs();
}
} // namespace perideal
