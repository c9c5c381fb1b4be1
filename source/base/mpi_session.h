#pragma once

#include "base/communicator.h"

// MPI can be started only once in a process, and starting it takes longer than many a run. So
// perideal starts it only if it must and the host has not, and then leaves it running until the
// process ends.
namespace perideal
{
/// Wraps the communicator of a run. MPI_COMM_WORLD may be given before MPI runs: MPI is then
/// started if a launcher such as mpirun has made this process, and otherwise the process is alone.
Communicator open_communicator(MPI_Comm communicator);

/// Whether srun has started this process as one of several tasks, but has given them no interface
/// (PMI) through which MPI could connect them.
bool is_one_of_unconnected_tasks();

/// Whether the process may have several threads: not if MPI runs at MPI_THREAD_SINGLE.
bool mpi_allows_threads();

/// While an object of this class exists, provide_mpi() may start MPI.
class MpiOnDemand
{
public:
  MpiOnDemand();
  MpiOnDemand(const MpiOnDemand &) = delete;
  MpiOnDemand &operator=(const MpiOnDemand &) = delete;
  ~MpiOnDemand();
};

/// Returns whether MPI runs, for a library that needs it even in a single process. It first starts
/// MPI for this process alone, if an MpiOnDemand allows that.
bool provide_mpi();
} // namespace perideal
