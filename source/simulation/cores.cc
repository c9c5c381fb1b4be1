#include "simulation/cores.h"

#include <perideal/base/errors.h>

#include <tbb/task_arena.h>

#include <algorithm>
#include <thread>

namespace perideal
{
int count_threads(const std::optional<int> &asked_for, const Communicator &communicator)
{
  if (asked_for.value_or(1) < 1)
    throw InputError("", "a run needs at least one thread.");
  const int share =
      static_cast<int>(std::thread::hardware_concurrency()) / communicator.ranks_on_this_machine();
  return asked_for.value_or(std::max(1, std::min(share, tbb::this_task_arena::max_concurrency())));
}
} // namespace perideal
