#pragma once

#include "base/stopwatch.h"

#include <functional>
#include <string>

namespace perideal
{
/// Prints what a run has to say to its user.
class Console
{
public:
  /// Only the console of one rank `speaks`. A `quiet` console prints only warnings.
  Console(bool speaks, bool quiet);
  Console(const Console &) = delete;
  Console &operator=(const Console &) = delete;
  ~Console() { clear_progress(); }

  void say(const std::string &text);
  void warn(const std::string &text);

  /// Shows the share of the run that is done: in place on a terminal, and otherwise as a plain line
  /// now and then. `state` is called for its text only if a line is shown. If the share grows in
  /// proportion to the time, it `is_steady`, and the time left is estimated.
  void show_progress(double done, bool is_steady, const std::function<std::string()> &state);

private:
  void clear_progress();

  bool speaks_;
  bool quiet_;
  bool on_terminal_;
  bool progress_shown_ = false;
  /// The time since the first report of progress, and the share that was done at that report.
  Stopwatch watch_;
  double first_done_ = -1;
  /// The share and the time of the last line that was shown.
  double last_done_ = 0;
  double last_seconds_ = 0;
};
} // namespace perideal
