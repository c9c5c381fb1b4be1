#pragma once

#include "geometry/labels.h"

#include <perideal/physics/problem.h>

namespace perideal
{
/// A problem whose GeometrySource has been painted, and is now part of the regions.
struct PaintedProblem
{
  Problem problem;
  /// The checksum of the labels and of the groups that materials use. It is 0 without a source.
  std::uint64_t checksum = 0;
};

/// Paints the problem's source on its grid. Throws an InputError for a label or a group that no
/// point has.
PaintedProblem painted(Problem problem);

/// The body's region from a coarse painting, which is quick on any grid.
Function sketched_region(const Problem &problem);

/// The body's region from a painting with 3 to 31 cells to each of the grid's, along each axis.
Function detailed_region(const Problem &problem);
} // namespace perideal
