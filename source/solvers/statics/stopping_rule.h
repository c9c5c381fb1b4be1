#pragma once

#include <deal.II/lac/solver_control.h>

#include <functional>

namespace perideal
{
/// Stops one of deal.II's solvers when `goes_on(iteration, residual)` says so.
class StoppingRule : public dealii::SolverControl
{
public:
  explicit StoppingRule(std::function<bool(unsigned int, double)> goes_on)
      : goes_on_(std::move(goes_on))
  {
  }

  State check(const unsigned int step, const double residual) override
  {
    lstep = step;
    lvalue = residual;
    return lcheck = goes_on_(step, residual) ? iterate : success;
  }

private:
  std::function<bool(unsigned int, double)> goes_on_;
};
} // namespace perideal
