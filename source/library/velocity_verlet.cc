#include <perideal/library/velocity_verlet.h>

#include "library/solid_parts.h"
#include "loading/initial_conditions.h"
#include "simulation/assembly.h"
#include "solvers/verlet_stepper.h"

namespace perideal
{
struct VelocityVerlet::Stepper
{
  Solver::Seconds seconds;
  std::optional<VerletStepper> in_place;
  /// Where the last step ended.
  std::optional<double> time;
};

namespace
{
/// v += ½Δt a, for the host's accelerations.
void kick(const VelocityVerlet::Rates &rates, double t, double dt, State &y)
{
  std::vector<State> values;
  values.reserve(rates.size());
  for (const auto &rate : rates)
    values.push_back(rate(t, y));
  for (const State &value : values) {
    if (!value.block(0).all_zero())
      throw std::invalid_argument(
          "perideal: a further rate must be zero in block 0. The velocity is built in.");
    y.block(1).add(dt / 2, value.block(1));
  }
}
} // namespace

VelocityVerlet::VelocityVerlet(Solid solid)
    : solid_(std::move(solid)), stepper_(std::make_unique<Stepper>())
{
  require_densities(SolidAccess::system(solid_).body->materials().given());
}

VelocityVerlet::~VelocityVerlet() = default;

State VelocityVerlet::initial_state() const
{
  const System &system = SolidAccess::system(solid_);
  State y(2);
  solid_.initialize_vector(y.block(0));
  solid_.initialize_vector(y.block(1));
  y.collect_sizes();
  interpolate(system.body->points(), system.initial_conditions, y.block(0), &y.block(1));
  return y;
}

double VelocityVerlet::evolve_one_time_step(Rates &more_rates, InverseJacobians &, double t,
                                            double delta_t, State &y)
{
  System &system = SolidAccess::system(solid_);
  std::optional<VerletStepper> &stepper = stepper_->in_place;
  if (!stepper)
    stepper.emplace(system, delta_t, stepper_->seconds);
  Vector &u = *stepper->displacement();
  Vector &v = *stepper->velocity();
  if (y.n_blocks() != 2 || y.locally_owned_size() != 2 * u.locally_owned_size())
    throw std::invalid_argument("perideal: the state does not fit the body. Use initial_state().");

  kick(more_rates, t, delta_t, y);
  const bool moved = !std::equal(u.begin(), u.end(), y.block(0).begin());
  std::copy(y.block(0).begin(), y.block(0).end(), u.begin());
  std::copy(y.block(1).begin(), y.block(1).end(), v.begin());
  if (system.body->communicator().any(moved || !stepper_->time ||
                                      std::abs(*stepper_->time - t) > 1e-9 * delta_t))
    stepper->start(t);
  stepper->step(t, t + delta_t);
  stepper_->time = t + delta_t;
  std::copy(u.begin(), u.end(), y.block(0).begin());
  std::copy(v.begin(), v.end(), y.block(1).begin());

  kick(more_rates, t + delta_t, delta_t, y);
  for (const Tile &tile : system.body->points().tiles())
    system.constraints->impose_velocities(tile, {values(y.block(1)), tile, system.body->dim()});
  return t + delta_t;
}

double VelocityVerlet::evolve_one_time_step(double t, double delta_t, State &y)
{
  Rates no_rates;
  InverseJacobians no_jacobians;
  return evolve_one_time_step(no_rates, no_jacobians, t, delta_t, y);
}
} // namespace perideal
