#include "solvers/dynamic_solver.h"

#include "base/text.h"

#include <perideal/base/errors.h>

#include <deal.II/base/discrete_time.h>

namespace perideal
{
DynamicSolver::DynamicSolver(System &system, const SolverParameters &parameters, double time_step)
    : system_(system), time_step_(time_step),
      end_time_(parameters.steps ? regular_time(*parameters.steps) : *parameters.end_time),
      stepper_(system, time_step, seconds_)
{
  // An end time that is a whole number of steps, but for rounding, is that number of steps.
  if (const double steps = end_time_ / time_step; steps > 1e15)
    throw InputError("Solver/End time", concat("needs ", steps, " steps of ", time_step, "."));
  else if (steps > 0.5 && std::abs(steps - std::round(steps)) < geometric_tolerance)
    end_time_ = regular_time(std::llround(steps));
  system.constraints->check_agreement(0, end_time_);
  set_clock();
}

DynamicSolver::~DynamicSolver() = default;

void DynamicSolver::set_clock()
{
  const double now = regular_time(step_);
  clock_ = std::make_unique<dealii::DiscreteTime>(now, end_time_, regular_time(step_ + 1) - now);
}

void DynamicSolver::start()
{
  stepper_.start(0);
}

void DynamicSolver::resume()
{
  if (regular_time(step_) > end_time_)
    throw InputError("Solver",
                     concat("the run ends at t = ", end_time_, ", before its checkpoint at step ",
                            step_, " and t = ", regular_time(step_), "."));
  set_clock();
  stepper_.resume(time());
}

StateTable DynamicSolver::state()
{
  StateTable table;
  table.fields = {{"displacement", displacement()}, {"velocity", velocity()}};
  table.counts = {{"step", &step_}};
  table.sums = {{"work", &stepper_.work()}};
  for (std::size_t i = 0; i < system_.impactors->all().size(); ++i)
    for (int a = 0; a < 3; ++a) {
      Impactor &impactor = system_.impactors->all()[i];
      table.numbers[concat("impactor_", i, "_", "xyz"[a])] = &impactor.center[a];
      table.numbers[concat("impactor_", i, "_v", "xyz"[a])] = &impactor.velocity[a];
    }
  return table;
}

void DynamicSolver::advance()
{
  stepper_.step(time(), clock_->get_next_time());
  clock_->advance_time();
  ++step_;
  if (!finished())
    clock_->set_desired_next_step_size(regular_time(step_ + 1) - time());
}

bool DynamicSolver::finished() const
{
  return clock_->is_at_end();
}

bool DynamicSolver::next_can_be_extended() const
{
  return !finished() && clock_->get_next_time() == regular_time(step_ + 1);
}

double DynamicSolver::time() const
{
  return clock_->get_current_time();
}
} // namespace perideal
