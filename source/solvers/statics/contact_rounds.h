#pragma once

#include "engine/system.h"
#include "engine/touching.h"
#include "solvers/statics/equilibrium_search.h"
#include "solvers/statics/increments.h"

namespace perideal
{
/// Leads the components that are Touching through the increments of a static run. Without any, it
/// does nothing.
///
/// The limits of friction lag behind the pressures. So a search goes in stages: each lowers the
/// residual by a fixed factor, and then the limits catch up. All ranks must make each call.
class ContactRounds
{
public:
  ContactRounds(const System &system, EquilibriumSearch &search, Field u)
      : system_(system), all_(system.find_all<Touching>()), search_(search), u_(std::move(u))
  {
  }

  bool exist() const { return !all_.empty(); }

  /// Looks for new contacts at the present displacement, which must be settled.
  void survey();
  /// Prepares the first search of an increment, or one that begins the increment anew.
  void begin_increment();
  /// Begins a stage at the search's present residual.
  void begin_stage();
  /// The residual at which the present stage ends.
  double stage_residual() const { return stage_residual_; }
  /// Ends a stage. If that changes the forces, it restarts the search.
  void end_stage();
  void settle();

  /// Shortens the present increment, which began at `earlier`, if contact cannot follow it in one.
  /// Returns whether it has.
  bool cut(const Vector &earlier, Increments &increments);
  /// The time up to which the increment after `increments` may go, if the load step ends at `end`.
  double next_end(const Increments &increments, double end) const;

  void add_state(StateTable &table);

private:
  void forget_stages();
  /// Cuts where the body has moved too far for the contacts that were known. Throws a RunError if
  /// that does not help.
  bool cut_to_stride(const Vector &earlier, Increments &increments);
  /// Cuts where gaps close or open, since the work is summed as if forces changed linearly.
  bool cut_at_gaps(Increments &increments);

  const System &system_;
  std::vector<Touching *> all_;
  EquilibriumSearch &search_;
  Field u_;
  double stage_residual_ = 0;
  /// The share of their way by which the limits of friction move after a stage.
  double share_ = 1;
  /// The lowest residual with which a stage of this search has begun, and the stages since then.
  double least_residual_ = HUGE_VAL;
  std::int64_t idle_stages_ = 0;
  /// The stride of the present increment before it was last cut, or 0.
  double uncut_stride_ = 0;
  /// How fast the stride grew with time in the last increment.
  double stride_rate_ = 0;
  /// The size of the false work of the present increment before it was last cut, or 0.
  double uncut_error_ = 0;
  /// The strain energy at the start of the increment, and the highest that any equilibrium has had.
  double settled_energy_ = 0;
  double peak_energy_ = 0;
};
} // namespace perideal
