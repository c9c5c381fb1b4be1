#pragma once

#include <chrono>

namespace perideal
{
/// Measures the wall-clock time since its construction.
class Stopwatch
{
public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

/// Runs `work` and adds the time that it took to `seconds`.
template <typename Work>
void timed(double &seconds, const Work &work)
{
  const Stopwatch watch;
  work();
  seconds += watch.seconds();
}
} // namespace perideal
