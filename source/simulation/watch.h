#pragma once

#include "solvers/solver.h"

namespace perideal
{
/// Looks now and then for what a user should be told: how near the bonds come to breaking while
/// none has, and rotations too large for the linear model.
class Watch
{
public:
  Watch(const System &system, const Solver &solver) : system_(system), solver_(solver) {}

  /// Takes a look if one is due. Returns a warning, at most once in a run.
  std::optional<std::string> look();

  /// The highest s/s0 seen, if bonds can break and none has.
  std::optional<double> nearest_to_breaking() const;

  void add_state(StateTable &table);

private:
  const System &system_;
  const Solver &solver_;
  double highest_overload_ = 0;
  std::int64_t warnings_ = 0;
};
} // namespace perideal
