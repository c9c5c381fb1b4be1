#pragma once

#include "engine/state_table.h"

namespace perideal
{
/// Cuts load steps into increments of time, so that each overloads the body by only a little.
///
/// While all loads grow in proportion, nothing needs cutting: a scaled equilibrium is then one of
/// an earlier time, and Yielding scales them by itself.
class Increments
{
public:
  /// The times at which the present increment begins and ends.
  double from() const { return from_; }
  double to() const { return to_; }
  /// False after a version 1 checkpoint, which has no increments.
  bool exist() const { return to_ >= 0; }

  /// Makes the present increment that between two times.
  void set(double from, double to);
  /// Begins the next increment, which goes no further than `end`.
  void begin(double end);
  /// Shortens the present increment, if its first equilibrium has too high an overload and a
  /// shorter one would help. Returns whether it has.
  bool cut(double overload, bool is_proportional, double step_length);
  /// Ends the present increment with an equilibrium at `overload`.
  void end(double overload) { first_overload_ = std::min(overload, 1.); }

  void add_state(StateTable &table);

private:
  double from_ = 0;
  double to_ = -1;
  /// The overload at the start of the increment, and at its end before the last cut.
  double first_overload_ = 0;
  double uncut_overload_ = HUGE_VAL;
  /// How fast the overload has risen with time, or 0 if that is of no concern.
  double rate_ = 0;
};
} // namespace perideal
