#pragma once

#include "engine/state_table.h"
#include "physics/heat/heat_equation.h"

namespace perideal
{
/// The size of a range of temperatures, by which errors are judged. A range that is mere rounding
/// counts as a larger one.
double temperature_scale(const Interval &range);

/// The temperature at one time, with all that the next step needs to know.
struct HeatState
{
  explicit HeatState(const Body &body) : temperature(body.fields().make(1)) {}

  /// Takes the values of another state, and keeps its own field.
  void assign(const HeatState &other);
  /// Adds the state to a checkpoint, under names that start with `prefix`.
  void add_to(StateTable &table, const std::string &prefix);

  Field temperature;
  double time = 0;
  /// The length that the next step will try.
  double next_length = 0;
  /// The lowest and the highest temperature that any point has had.
  Interval range{0, 0};
};

/// What the mechanical solver asks of the steps of heat.
struct HeatGoal
{
  /// The time for which it needs the temperature, and its distance from the previous such time.
  double time;
  double interval;
  /// How far a step may go beyond that time.
  double lead = 0;
  /// If the solver needs the way to that time too: the time within which it may be left out.
  double instant = HUGE_VAL;
};

/// Takes one step of the heat equation towards a goal. The step is as long as its estimated error
/// allows, so it does not depend on those of the mechanical solver. All ranks must call it.
void take_heat_step(HeatEquation &equation, const HeatGoal &goal, HeatState &state);
} // namespace perideal
