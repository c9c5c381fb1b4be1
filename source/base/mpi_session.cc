#include "base/mpi_session.h"

#include <algorithm>
#include <atomic>
#include <cstdlib>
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

void start_mpi_alone()
{
  // A lone process of Open MPI needs no daemon, and no search for networks.
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
  start_mpi();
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
