#include "base/mpi_session.h"

#include <algorithm>
#include <cstdlib>

namespace perideal
{
namespace
{
MpiSession *open_session = nullptr;

bool launched_by_mpi()
{
  const auto names = {"OMPI_COMM_WORLD_SIZE", "PMI_RANK", "PMIX_RANK"};
  return std::any_of(names.begin(), names.end(),
                     [](const char *name) { return std::getenv(name) != nullptr; });
}

bool mpi_runs()
{
  int started = 0;
  int ended = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  return started != 0 && ended == 0;
}
} // namespace

MpiSession::MpiSession()
{
  open_session = this;
  if (launched_by_mpi() && !mpi_runs())
    start();
}

MpiSession::~MpiSession()
{
  open_session = nullptr;
  if (started_)
    MPI_Finalize();
}

void MpiSession::start()
{
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
  started_ = true;
}

Communicator MpiSession::communicator() const
{
  return Communicator(mpi_runs() ? MPI_COMM_WORLD : MPI_COMM_SELF);
}

bool MpiSession::provide()
{
  if (open_session != nullptr && !mpi_runs()) {
    // A lone process of Open MPI needs no daemon, and no search for networks.
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    setenv("OMPI_MCA_pml", "ob1", 0);
    setenv("OMPI_MCA_btl", "self", 0);
    open_session->start();
  }
  return mpi_runs();
}
} // namespace perideal
