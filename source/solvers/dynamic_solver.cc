#include "solvers/dynamic_solver.h"

#include "base/text.h"
#include "solvers/stepper_access.h"

#include <perideal/base/errors.h>

#include <deal.II/base/discrete_time.h>

namespace perideal
{
DynamicSolver::DynamicSolver(System &system, const SolverParameters &parameters, double time_step)
    : time_step_(time_step),
      end_time_(parameters.steps ? regular_time(*parameters.steps) : *parameters.end_time),
      method_(StepperAccess::make(system)), stepper_(StepperAccess::in_place(*method_))
{
  stepper_.usual_step = time_step;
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
  stepper_.resume(time(), step_ > 0 ? regular_time(step_) - regular_time(step_ - 1) : 0);
}

StateTable DynamicSolver::state()
{
  StateTable table;
  table.counts["step"] = &step_;
  stepper_.add_state(table);
  return table;
}

void DynamicSolver::advance()
{
  method_->evolve_one_time_step(time(), clock_->get_next_time() - time(),
                                StepperAccess::state(*method_));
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
