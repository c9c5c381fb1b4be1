#pragma once

#include "solvers/solver.h"

#include <set>

namespace perideal
{
/// The force of each constraint on a body at rest, then that of each load, and then that of each
/// tool.
std::vector<Position> outer_forces(const System &system, const Vector &u);

/// The largest force that each constraint, load and tool has exerted on a body that can fail or
/// flow.
///
/// The peaks do not depend on the size of the load steps, since they are taken from the states in
/// which the body is just at its limit.
class PeakForces
{
public:
  explicit PeakForces(const System &system);

  /// Takes an equilibrium at which the body holds.
  void observe(const Vector &u);
  /// Takes an equilibrium that is scaled down by its overload, as on the LoadPath.
  void observe_scaled(const Vector &u, double overload);
  /// Takes the state that lies `share` of the way from the last one that held to an equilibrium.
  void observe_towards(const Vector &u, double share);

  /// Whether all loads have grown by one factor since the body last held. The displacement does not
  /// tell, if a dead load and a rising one have the same shape.
  bool loads_have_kept_proportion() const;

  /// The peaks by their sections, such as "Constraints/NAME".
  std::vector<std::pair<std::string, Position>> all() const;

  void add_state(StateTable &table);

private:
  void raise_to(std::size_t index, Position force);

  const System &system_;
  std::vector<std::string> names_;
  /// The constraints and axes along which a mirror image balances the force.
  std::set<std::pair<std::size_t, int>> balanced_;
  std::vector<Position> peaks_;
  /// The forces of the last equilibrium at which the body held.
  std::vector<Position> held_;
};
} // namespace perideal
