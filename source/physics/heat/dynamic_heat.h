#pragma once

#include "physics/heat/heat.h"

namespace perideal
{
/// Heat conduction in a dynamic run. One step of heat spans many time steps of the solver, which
/// get their temperature by linear interpolation between its two ends.
class DynamicHeat final : public Heat, public TimeStepped
{
public:
  DynamicHeat(const Problem &problem, const Body &body, const std::optional<Method> &method)
      : Heat(problem, body, method), step_start_(body), step_end_(body)
  {
  }

  void follow(const TimeStep &step) override;
  void add_state(StateTable &table) override;

private:
  void start_from(const HeatState &start) override;
  double earliest_time() const override { return step_start_.time; }
  void conduct_to(double t, double *temperature) override;

  /// The states before and after the last step of heat. The present time lies between them.
  HeatState step_start_;
  HeatState step_end_;
  /// How far a step of heat may go beyond the present time.
  double lead_ = 0;
};
} // namespace perideal
