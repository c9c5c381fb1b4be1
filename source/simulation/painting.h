#pragma once

#include "grid/sources/labels.h"

#include <perideal/simulation/problem.h>

namespace perideal
{
/// A problem whose GeometrySource has been painted, and is now part of the regions.
struct PaintedProblem
{
  Problem problem;
  /// Of the labels; 0 without a source.
  std::uint64_t checksum = 0;
};

/// Throws an InputError for a label that no point has.
PaintedProblem painted(Problem problem);

/// The body's region from a coarse painting, which is quick on any grid.
Function sketched_region(const Problem &problem);
} // namespace perideal
