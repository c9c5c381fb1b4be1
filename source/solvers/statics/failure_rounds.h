#pragma once

#include "solvers/statics/equilibrium.h"
#include "solvers/statics/load_path.h"

namespace perideal
{
/// Lets the FailureModels of a body act, a little in each round, at an equilibrium that overloads
/// it.
///
/// A round acts as if the load were scaled down until the body is only just overloaded. So a crack
/// always runs at its critical load, through a snap too, and its path and energy do not depend on
/// how far the load has gone beyond that. All ranks must make each call.
class FailureRounds
{
public:
  FailureRounds(const System &system, Equilibrium &equilibrium, LoadPath &path, Field u);

  /// Whether an overload calls for a round.
  bool is_due(double overload) const;

  enum class Outcome
  {
    /// The stiffness has changed, and the displacement may be out of equilibrium.
    changed,
    /// Nothing has failed: the overload was one of rounding.
    unchanged,
    /// A loaded part is free to move.
    runaway
  };
  Outcome round(double overload);

  void add_state(StateTable &table);

private:
  Outcome fail_suddenly(double overload);
  Outcome soften(double overload);
  /// The number by which the next round divides the load, if the body is now at `overload`.
  double next_divisor(double overload) const;
  void adapt_rises(const Descent &descent);
  void commit() const;

  const System &system_;
  Equilibrium &equilibrium_;
  LoadPath &path_;
  Field u_;
  /// The shares by which a round may raise the load: beyond the highest on the path so far, and
  /// beyond that at which the body now fails.
  double path_rise_;
  double free_rise_;
};
} // namespace perideal
