#pragma once

#include <deal.II/base/time_stepping.h>
#include <deal.II/lac/la_parallel_block_vector.h>

#include <memory>

namespace perideal
{
class Solid;

/// The displacement in block 0 and the velocity in block 1.
using State = dealii::LinearAlgebra::distributed::BlockVector<double>;

/// Steps a Solid, with its loads, constraints, impactors and fracture, behind deal.II's interface
/// for time stepping. The program takes its own time steps through this class too.
class VelocityVerlet : public dealii::TimeStepping::TimeStepping<State>
{
public:
  using Rates = std::vector<std::function<State(const double, const State &)>>;
  using InverseJacobians =
      std::vector<std::function<State(const double, const double, const State &)>>;

  /// Throws an InputError if a material has no density.
  explicit VelocityVerlet(Solid solid);
  ~VelocityVerlet() override;

  /// The problem's initial conditions.
  State initial_state() const;

  /// Takes `y` from `t` to `t + delta_t`, and returns that time.
  ///
  /// The solid's own forces are built in. `more_rates` adds the host's: block 1 of each is an
  /// acceleration, and block 0 must be zero. The method is explicit, so it calls no Jacobian. A
  /// step costs one product with A, and one more if the host has changed `y` or `t` since the last.
  double evolve_one_time_step(Rates &more_rates, InverseJacobians &, double t, double delta_t,
                              State &y) override;

  /// The same with no further rates.
  double evolve_one_time_step(double t, double delta_t, State &y);

  const Status &get_status() const override { return status_; }

private:
  friend struct StepperAccess;
  struct Stepper;
  explicit VelocityVerlet(std::unique_ptr<Stepper> stepper);

  std::unique_ptr<Stepper> stepper_;
  Status status_;
};
} // namespace perideal
