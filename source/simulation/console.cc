#include "simulation/console.h"

#include "base/text.h"

#include <unistd.h>

#include <cmath>
#include <iomanip>
#include <iostream>

namespace perideal
{
namespace
{
const char *const erase_line = "\r\033[K";

std::string as_duration(double seconds)
{
  if (seconds < 100)
    return concat(std::lround(seconds), " s");
  return seconds < 6000 ? concat(std::lround(seconds / 60), " min")
                        : rounded(seconds / 3600, 3) + " h";
}
} // namespace

Console::Console(bool speaks, bool quiet)
    : speaks_(speaks), quiet_(quiet || !speaks), on_terminal_(isatty(STDOUT_FILENO) != 0)
{
}

void Console::clear_progress()
{
  if (progress_shown_)
    std::cout << erase_line << std::flush;
  progress_shown_ = false;
}

void Console::say(const std::string &text)
{
  clear_progress();
  if (!quiet_)
    std::cout << text << std::flush;
}

void Console::warn(const std::string &text)
{
  clear_progress();
  if (speaks_)
    std::cerr << "perideal: warning: " + text + "\n";
}

void Console::show_progress(double done, bool is_steady, const std::function<std::string()> &state)
{
  if (first_done_ < 0) {
    watch_ = {};
    first_done_ = last_done_ = done;
    return;
  }
  const double seconds = watch_.seconds();
  const bool due = on_terminal_ ? seconds > last_seconds_ + 0.1
                                : std::floor(10 * done) > std::floor(10 * last_done_) ||
                                      seconds > last_seconds_ + 60;
  if (quiet_ || !due)
    return;
  last_seconds_ = seconds;
  last_done_ = std::max(done, last_done_);
  std::string line = concat(std::setw(5), static_cast<int>(100 * done), "%  ", state());
  if (is_steady && done > first_done_)
    line += ", " + as_duration(seconds * (1 - done) / (done - first_done_)) + " left";
  std::cout << (on_terminal_ ? erase_line + line : line + "\n") << std::flush;
  progress_shown_ = on_terminal_;
}
} // namespace perideal
