#include "loading/initial_conditions.h"
#include "solvers/stepper_access.h"

namespace perideal
{
namespace
{
/// Takes v += ½Δt a for the accelerations a that the host adds.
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

State zero_state(const Body &body)
{
  State y(2);
  body.fields().initialize(y.block(0), body.dim());
  body.fields().initialize(y.block(1), body.dim());
  y.collect_sizes();
  return y;
}
} // namespace

VelocityVerlet::Stepper::Stepper(const System &system)
    : state(new State(zero_state(*system.body))),
      in_place(system, Field(state, &state->block(0)), Field(state, &state->block(1)))
{
}

VelocityVerlet::VelocityVerlet(std::unique_ptr<Stepper> stepper) : stepper_(std::move(stepper)) {}

VelocityVerlet::~VelocityVerlet() = default;

State VelocityVerlet::initial_state() const
{
  const System &system = stepper_->in_place.system();
  State y = zero_state(*system.body);
  interpolate(system.body->points(), system.initial_conditions, y.block(0), &y.block(1));
  return y;
}

double VelocityVerlet::evolve_one_time_step(Rates &more_rates, InverseJacobians &, double t,
                                            double delta_t, State &y)
{
  VerletStepper &stepper = stepper_->in_place;
  const System &system = stepper.system();
  Vector &u = *stepper.displacement();
  Vector &v = *stepper.velocity();
  if (y.n_blocks() != 2 || y.locally_owned_size() != 2 * u.locally_owned_size())
    throw std::invalid_argument("perideal: the state does not fit the body. Use initial_state().");
  const bool is_foreign = &y != stepper_->state.get();

  kick(more_rates, t, delta_t, y);
  if (is_foreign) {
    const bool moved = !std::equal(u.begin(), u.end(), y.block(0).begin());
    std::copy(y.block(0).begin(), y.block(0).end(), u.begin());
    std::copy(y.block(1).begin(), y.block(1).end(), v.begin());
    if (!stepper_->time)
      stepper.usual_step = delta_t;
    if (system.body->communicator().any(moved || !stepper_->time ||
                                        std::abs(*stepper_->time - t) > 1e-9 * delta_t))
      stepper.start(t);
    stepper_->time = t + delta_t;
  }
  stepper.step(t, t + delta_t);
  if (is_foreign) {
    std::copy(u.begin(), u.end(), y.block(0).begin());
    std::copy(v.begin(), v.end(), y.block(1).begin());
  }
  if (!more_rates.empty()) {
    kick(more_rates, t + delta_t, delta_t, y);
    for (const Tile &tile : system.body->points().tiles())
      system.constraints->impose_velocities(tile, {values(y.block(1)), tile, system.body->dim()});
  }
  return t + delta_t;
}

double VelocityVerlet::evolve_one_time_step(double t, double delta_t, State &y)
{
  Rates no_rates;
  InverseJacobians no_jacobians;
  return evolve_one_time_step(no_rates, no_jacobians, t, delta_t, y);
}
} // namespace perideal
