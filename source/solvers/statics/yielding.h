#pragma once

#include "solvers/statics/equilibrium_search.h"
#include "solvers/statics/load_path.h"

namespace perideal
{
/// Lets a body yield, a little in each round, at an equilibrium that overloads it.
///
/// A round acts as if the load were scaled down until the body is only just overloaded. So a crack
/// always runs at its critical load, through a snap too, and its path and energy do not depend on
/// how far the load has gone beyond that. All ranks must make each call.
class Yielding
{
public:
  Yielding(const System &system, EquilibriumSearch &search, LoadPath &path, Field u);

  /// Whether an overload calls for a round.
  bool is_due(double overload) const;

  enum class Outcome
  {
    /// The stiffness has changed, and the displacement may be out of equilibrium.
    changed,
    /// Nothing gave way: the overload was one of rounding.
    unchanged,
    /// A loaded part is free to move.
    runaway
  };
  Outcome round(double overload, const EquilibriumSearch::Goal &goal);

  void add_state(StateTable &table);

private:
  Outcome yield_gradually(double overload, const EquilibriumSearch::Goal &goal);
  /// The number by which the next round divides the load, if the body is now at `overload`.
  double next_divisor(double overload) const;
  void adapt_strides(const Descent &descent);

  const System &system_;
  EquilibriumSearch &search_;
  LoadPath &path_;
  Field u_;
  /// The shares by which a round may raise the load: beyond the highest on the path so far, and
  /// beyond that at which the body now yields.
  double path_stride_;
  double free_stride_;
};
} // namespace perideal
