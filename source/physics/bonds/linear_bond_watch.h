#pragma once

#include "engine/components.h"
#include "model/body.h"

namespace perideal
{
/// Tells the user what goes badly with linear bonds: a surface correction that costs more than all
/// the rest, and rotations that are too large for them.
class LinearBondWatch : public Stateful, public Reporter
{
public:
  explicit LinearBondWatch(const Body &body) : body_(body) {}

  /// The linear model takes a turn by θ for free of strain, while it really stretches each bond by
  /// θ²/2. This has it warn before that reaches half of a stretch that matters.
  void mind_stretch(double stretch)
  {
    bearable_rotation_ = std::min(bearable_rotation_, std::sqrt(stretch));
  }

  void describe(Remarks &remarks) const override;
  /// Warns of rotations at most once in a run.
  void inspect(const Vector &u, double t, Remarks &remarks) override;
  void add_state(StateTable &table) override { table.counts["rotation_warnings"] = &warnings_; }

private:
  const Body &body_;
  /// In radians. The first value is a false stretch of 0.5%.
  double bearable_rotation_ = 0.1;
  std::int64_t warnings_ = 0;
};
} // namespace perideal
