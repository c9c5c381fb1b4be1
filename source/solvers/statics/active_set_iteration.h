#pragma once

#include "solvers/statics/equilibrium_search.h"

namespace perideal
{
/// The outer iteration of a search among ActiveSets. Without any, it does nothing.
///
/// The limits of friction lag behind the pressures. So each outer iteration lowers the residual by
/// a fixed factor, and then updates the sets. All ranks must make each call.
class ActiveSetIteration
{
public:
  ActiveSetIteration(const System &system, EquilibriumSearch &search, Field u)
      : system_(system), search_(search), u_(std::move(u))
  {
  }

  bool exists() const { return system_.components.has<ActiveSet>(); }

  /// Looks for the gaps that may close next. The present displacement must be the committed one.
  void find_candidates();
  /// Prepares the first search of an increment, or one that begins the increment anew.
  void begin_increment();
  /// Begins an outer iteration at the search's present residual.
  void begin();
  /// The residual at which that iteration ends.
  double goal() const { return goal_; }
  /// Ends it. If that changes the forces, it restarts the search and begins the next.
  void update();

  void add_state(StateTable &table);

private:
  /// How the outer iterations of one search have fared.
  struct Progress
  {
    /// The share of their way by which an update moves the limits of friction.
    double relaxation = 1;
    /// The lowest residual with which an iteration has begun, and the iterations since then.
    double least_residual = HUGE_VAL;
    std::int64_t idle = 0;
  };

  const System &system_;
  EquilibriumSearch &search_;
  Field u_;
  double goal_ = 0;
  Progress progress_;
};
} // namespace perideal
