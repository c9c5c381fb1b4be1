#pragma once

#include "kernels/lanes.h"

#include <vector>

namespace perideal
{
/// The bonds with one offset at the points of a segment, each with a weight.
struct WeightedBonds
{
  /// The index in the family.
  std::uint32_t bond;
  /// The index of the weights in a table of them.
  std::uint32_t pattern;

  bool operator<(const WeightedBonds &other) const
  {
    return std::pair(bond, pattern) < std::pair(other.bond, other.pattern);
  }
};

/// Bonds of one segment for a kernel to sum over, in either of two forms.
struct BondList
{
  /// Each counts once, or with the value of the window `far_weights` at its far end.
  static BondList of_lanes(const std::vector<SegmentBonds> &bonds,
                           const double *far_weights = nullptr)
  {
    return {&bonds, far_weights, nullptr, nullptr, nullptr};
  }

  /// Each counts with its weight. With `intact`, a mask for each member of the family, only in
  /// those lanes.
  static BondList of_weights(const std::vector<WeightedBonds> &bonds, const LaneValues *patterns,
                             const LaneMask *intact = nullptr)
  {
    return {nullptr, nullptr, &bonds, patterns, intact};
  }

  const std::vector<SegmentBonds> *masked;
  const double *far_weights;
  const std::vector<WeightedBonds> *weighted;
  const LaneValues *patterns;
  const LaneMask *intact;
};

/// Where a kernel puts its sums: at the segment's first cell of a window.
struct Target
{
  static Target set(double *cell, double factor = 1) { return {cell, factor, false}; }
  static Target add(double *cell, double factor = 1) { return {cell, factor, true}; }

  double *cell;
  double factor;
  bool adds;
};
} // namespace perideal
