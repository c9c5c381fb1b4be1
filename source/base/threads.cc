#include "base/threads.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <atomic>

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

namespace perideal
{
namespace
{
#ifdef __SSE2__
class FlushSubnormals
{
public:
  FlushSubnormals() { _mm_setcsr(saved_ | flush_inputs_and_results); }
  ~FlushSubnormals() { _mm_setcsr(saved_); }
  FlushSubnormals(const FlushSubnormals &) = delete;
  FlushSubnormals &operator=(const FlushSubnormals &) = delete;

private:
  static constexpr unsigned flush_inputs_and_results = 0x8040;
  unsigned saved_ = _mm_getcsr();
};
#else
struct FlushSubnormals
{
};
#endif

/// The tasks that a thread starts with. It gets the same ones every time, so they are in its cache.
struct alignas(64) Stint
{
  std::atomic<std::size_t> taken = 0;
};
} // namespace

void parallel_for(std::size_t count, const std::function<void(std::size_t)> &task, Order order)
{
  const std::size_t threads = std::min<std::size_t>(count, tbb::this_task_arena::max_concurrency());
  std::vector<Stint> stints(threads);
  const auto work = [&](std::size_t own) {
    [[maybe_unused]] const FlushSubnormals flush;
    // A thread works through its own stint first, and then takes what is left of the others'.
    for (std::size_t turn = 0; turn < threads; ++turn) {
      const std::size_t stint = (own + turn) % threads;
      const std::size_t begin = count * stint / threads;
      const std::size_t size = count * (stint + 1) / threads - begin;
      for (std::size_t i = stints[stint].taken++; i < size; i = stints[stint].taken++)
        task(begin + (order == Order::forward ? i : size - 1 - i));
    }
  };
  tbb::parallel_for(std::size_t{0}, threads, work, tbb::static_partitioner());
}
} // namespace perideal
