#pragma once

#include "engine/components.h"
#include "engine/force.h"
#include "loading/constraints.h"
#include "loading/loads.h"
#include "summation/summation.h"

#include <typeindex>

namespace perideal
{
/// The equation ρ ü = f(u) + b with its constraints and its history: all that a solver sees. Copies
/// share their parts.
struct System
{
  /// Gives the loads, and all else that is prescribed, their values at a time.
  void move_to(double t) const;
  /// What the constraints prescribe at a time, from rest, with zero in the free components.
  Field held_displacement(double t) const;

  /// Whether the body can fail or flow.
  bool is_inelastic() const
  {
    return components.has<FailureModel>() || components.has<PathDependent>();
  }
  /// These ask all components that have the function, and give the highest answer.
  bool softens() const;
  double overload(const Vector &u) const;
  double trial(const Vector &u, const TrialLimits &limits) const;
  /// The sum of the histories' revisions.
  std::int64_t revision() const;

  /// Lets later features and hosts find one of the system's terms or components as a `Service`.
  template <typename Service>
  void offer(Service &service)
  {
    services[typeid(Service)] = &service;
  }
  /// What has been offered as a `Service`, or null.
  template <typename Service>
  Service *find() const
  {
    const auto found = services.find(typeid(Service));
    return found == services.end() ? nullptr : static_cast<Service *>(found->second);
  }

  std::shared_ptr<Body> body;
  /// The fast sums that terms share. It is null under the operator `reference`, where every term
  /// goes bond by bond.
  std::shared_ptr<const Summation> summation;
  std::string operator_name{};
  std::shared_ptr<Force> force{};
  std::shared_ptr<Constraints> constraints{};
  std::shared_ptr<Loads> loads{};
  Components components{};
  std::map<std::type_index, void *> services{};
  InitialConditions initial_conditions{};
  /// The checksum of the points that a geometry file has given, and of their labels.
  std::uint64_t geometry_checksum = 0;
  /// The rate c of a force density −c ρ v in dynamics.
  double damping = 0;
  /// Whether a checkpoint is to replace the initial conditions, which then need no check.
  bool is_resumed = false;
};
} // namespace perideal
