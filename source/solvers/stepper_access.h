#pragma once

#include "solvers/verlet_stepper.h"

#include <perideal/solvers/velocity_verlet.h>

namespace perideal
{
/// What lies behind a VelocityVerlet.
struct VelocityVerlet::Stepper
{
  explicit Stepper(const System &system);

  /// The state that is stepped in place. A caller that passes this very one saves all copying.
  std::shared_ptr<State> state;
  VerletStepper in_place;
  /// Where the last step of a host's own state ended.
  std::optional<double> time;
};

/// The way from the public class to what lies behind it.
struct StepperAccess
{
  static std::unique_ptr<VelocityVerlet> make(const System &system)
  {
    return std::unique_ptr<VelocityVerlet>(
        new VelocityVerlet(std::make_unique<VelocityVerlet::Stepper>(system)));
  }
  static State &state(const VelocityVerlet &method) { return *method.stepper_->state; }
  static VerletStepper &in_place(const VelocityVerlet &method) { return method.stepper_->in_place; }
};
} // namespace perideal
