#pragma once

#include "base/communicator.h"

namespace perideal
{
/// Starts and ends MPI, if a launcher has started the process. A plain run saves that time.
class MpiSession
{
public:
  MpiSession(int &argc, char **&argv);
  MpiSession(const MpiSession &) = delete;
  MpiSession &operator=(const MpiSession &) = delete;
  ~MpiSession();

  Communicator communicator() const
  {
    return Communicator(started_ ? MPI_COMM_WORLD : MPI_COMM_SELF);
  }

private:
  bool started_;
};

/// The program perideal. Returns its exit status.
int run_program(int argc, const char *const *argv, const Communicator &communicator);
} // namespace perideal
