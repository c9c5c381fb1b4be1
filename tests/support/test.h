#pragma once

#include "support/cases.h"

#include <gtest/gtest.h>
#include <hwy/targets.h>

namespace perideal::testing
{
/// Runs `check` with the kernels of each instruction set that the machine has.
inline void on_every_simd_target(const std::function<void()> &check)
{
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    check();
  }
  hwy::SetSupportedTargetsForTest(0);
}

inline void for_seeds(int count, const std::function<void(int)> &check)
{
  for (int seed = 0; seed < count; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    check(seed);
  }
}

/// Runs `check` on a box in 2D and on one in 3D.
inline void in_2d_and_3d(const Cell &plate, const Cell &block,
                         const std::function<void(Problem)> &check)
{
  for (const Cell &points : {plate, block}) {
    SCOPED_TRACE(points[2] > 1 ? "3D" : "2D");
    check(box_problem(points));
  }
}

/// The same with each static solver.
inline void with_static_solvers(const Cell &plate, const Cell &block,
                                const std::function<void(Problem)> &check)
{
  for (const char *solver : {"adr", "cg"})
    in_2d_and_3d(plate, block, [&](Problem problem) {
      SCOPED_TRACE(problem.solver.type = solver);
      check(problem);
    });
}
} // namespace perideal::testing
