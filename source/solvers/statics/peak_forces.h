#pragma once

#include "solvers/solver.h"

namespace perideal
{
/// The force of each constraint on a body at rest, and then that of each load.
std::vector<Position> outer_forces(const System &system, const Vector &u);

/// The largest force that each constraint and load has exerted on a body that can break.
///
/// A load step overshoots the load at which a bond breaks. But while all loads grow in proportion,
/// an equilibrium that stretches the worst bond to w times its limit, scaled by 1/w, is the one in
/// which that bond breaks. So the peaks need not depend on the size of the steps.
class PeakForces
{
public:
  explicit PeakForces(const System &system);

  /// The first equilibrium of a load step tells whether the loads have kept their proportions.
  void begin_load_step(const Vector &u, const Vector &last_u);

  /// Takes an equilibrium, with its highest s/s0.
  void observe(const Vector &u, double overload);

  /// By "Constraints/NAME" and "Loads/NAME".
  std::vector<std::pair<std::string, Position>> all() const;

  void add_state(StateTable &table);

private:
  const System &system_;
  std::vector<Position> peaks_;
  std::int64_t is_proportional_ = 0;
};
} // namespace perideal
