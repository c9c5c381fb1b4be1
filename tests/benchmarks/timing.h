#pragma once

#include <functional>
#include <string>
#include <vector>

namespace perideal::benchmarks
{
using Task = std::function<void()>;

/// The least seconds for one call of each task. The tasks take turns, so that a spell of noise on
/// the machine meets all of them and their ratios hold.
std::vector<double> race(const std::vector<Task> &tasks);

/// The task, on a given number of threads.
Task on_threads(int threads, Task task);

/// Prints a row of a Markdown table, or the head of one.
void print_row(const std::vector<std::string> &cells);
void print_head(const std::string &title, const std::vector<std::string> &cells);
} // namespace perideal::benchmarks
