#pragma once

#include "engine/state_table.h"
#include "grid/named_field.h"
#include "model/damage_watch.h"

namespace perideal
{
/// Remembers when each point lost its first bond. The bonds of typed cracks do not count. It costs
/// some time in every step, so a run has it only if it writes the field.
class FailureTimes
{
public:
  static constexpr const char *field_name = "failure_time";

  explicit FailureTimes(const Body &body)
      : body_(body), watch_(body, DamageWatch::Event::breakage),
        times_(body.points().tiles().size())
  {
  }

  /// Gives the time `t` to the points that have lost their first bond since the last call.
  void note(double t);

  NamedField field() const;
  void add_state(StateTable &table);

private:
  /// The time of a point that has lost no bond.
  static constexpr double never = -1;

  double &time_of(const Tile &tile, std::uint32_t point);

  const Body &body_;
  DamageWatch watch_;
  /// The times of each tile's points. A tile without a failure has none.
  std::vector<std::vector<double>> times_;
};
} // namespace perideal
