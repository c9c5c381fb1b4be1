#include "simulation/stop_signal.h"

#include <atomic>
#include <csignal>

namespace perideal
{
namespace
{
std::atomic<bool> stop_was_requested = false;
}

void catch_stop_signals()
{
  for (const int signal : {SIGINT, SIGTERM})
    std::signal(signal, [](int) { stop_was_requested = true; });
}

bool stop_requested()
{
  return stop_was_requested;
}
} // namespace perideal
