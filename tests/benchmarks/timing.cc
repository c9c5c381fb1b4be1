#include "timing.h"

#include "base/stopwatch.h"
#include "base/text.h"

#include <tbb/task_arena.h>

#include <iostream>
#include <limits>
#include <memory>

namespace perideal::benchmarks
{
std::vector<double> race(const std::vector<Task> &tasks)
{
  constexpr int rounds = 15;
  constexpr double seconds_per_turn = 0.1;
  std::vector<double> best(tasks.size(), std::numeric_limits<double>::infinity());
  for (int round = 0; round < rounds; ++round)
    for (std::size_t i = 0; i < tasks.size(); ++i) {
      const Stopwatch watch;
      int calls = 0;
      for (; watch.seconds() < seconds_per_turn; ++calls)
        tasks[i]();
      best[i] = std::min(best[i], watch.seconds() / calls);
    }
  return best;
}

Task on_threads(int threads, Task task)
{
  return [arena = std::make_shared<tbb::task_arena>(threads), work = std::move(task)] {
    arena->execute(work);
  };
}

void print_row(const std::vector<std::string> &cells)
{
  std::cout << "| " << joined(cells, " | ") << " |" << std::endl;
}

void print_head(const std::string &title, const std::vector<std::string> &cells)
{
  std::cout << "\n" << title << "\n\n";
  print_row(cells);
  print_row(std::vector<std::string>(cells.size(), "---"));
}
} // namespace perideal::benchmarks
