#pragma once

#include "base/communicator.h"

namespace perideal
{
/// Starts and ends MPI for the program, unless its host has. Without a launcher it starts MPI only
/// if Trilinos asks for it, and a plain run saves that time.
class MpiSession
{
public:
  MpiSession();
  MpiSession(const MpiSession &) = delete;
  MpiSession &operator=(const MpiSession &) = delete;
  ~MpiSession();

  Communicator communicator() const;

  /// Whether MPI runs, or a session could start it.
  static bool provide();

private:
  void start();

  bool started_ = false;
};
} // namespace perideal
