#pragma once

#include "solvers/solver.h"

namespace perideal
{
/// The force of each constraint on a body at rest, and then that of each load.
std::vector<Position> outer_forces(const System &system, const Vector &u);

/// The largest force that each constraint and load has exerted on a body that can yield.
///
/// An equilibrium that overloads the body w times counts as scaled by 1/w, as on the LoadPath. So
/// the peaks do not depend on the size of the load steps.
class PeakForces
{
public:
  explicit PeakForces(const System &system);

  /// Takes an equilibrium, with its overload.
  void observe(const Vector &u, double overload);

  /// The peaks by "Constraints/NAME" and "Loads/NAME".
  std::vector<std::pair<std::string, Position>> all() const;

  void add_state(StateTable &table);

private:
  const System &system_;
  std::vector<Position> peaks_;
};
} // namespace perideal
