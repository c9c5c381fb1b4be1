#pragma once

#include "base/stopwatch.h"

#include <functional>
#include <string>

namespace perideal
{
/// What a run says to its user.
class Console
{
public:
  /// Only one rank `speaks`. A `quiet` one gives only warnings.
  Console(bool speaks, bool quiet);
  Console(const Console &) = delete;
  Console &operator=(const Console &) = delete;
  ~Console() { clear_progress(); }

  void say(const std::string &text);
  void warn(const std::string &text);

  /// Shows the share that is done, with the time left: in place on a terminal, and else as a plain
  /// line now and then. `state` is asked for its text only then.
  void show_progress(double done, const std::function<std::string()> &state);

private:
  void clear_progress();

  bool speaks_;
  bool quiet_;
  bool on_terminal_;
  bool progress_shown_ = false;
  /// Since, and at, the first report of progress.
  Stopwatch watch_;
  double first_done_ = -1;
  double last_done_ = 0;
  double last_seconds_ = 0;
};
} // namespace perideal
