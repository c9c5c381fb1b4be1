#pragma once

#include "kernels/lanes.h"

#include <vector>

namespace perideal
{
/// The bonds with one offset that start at the points of a segment, each with a weight.
struct WeightedBonds
{
  /// The index of the offset in the family.
  std::uint32_t bond;
  /// The index of the lanes' weights in a shared table of such patterns.
  std::uint32_t pattern;

  bool operator<(const WeightedBonds &other) const
  {
    return std::pair(bond, pattern) < std::pair(other.bond, other.pattern);
  }
};

/// A view of the bonds of one segment, for a kernel to sum over. Each entry selects its lanes
/// either by a mask or by weights; the pointers of the other form are null.
struct BondList
{
  /// A list in which each bond has the weight 1. If the window `far_weights` is given, by the
  /// segment's first cell, a bond's weight is instead the window's value at its far end.
  static BondList of_lanes(const std::vector<SegmentBonds> &bonds,
                           const double *far_weights = nullptr)
  {
    return {&bonds, far_weights, nullptr, nullptr, nullptr};
  }

  /// A list in which each bond has its weight from `patterns`. If `intact` is given, it holds a
  /// mask for each member of the family, and only the bonds in those lanes count.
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

/// Where and how a kernel writes its sums. `cell` is the segment's first cell in the output window.
/// The sums are multiplied by `factor`, and then replace the values there or are added to them.
struct Target
{
  static Target set(double *cell, double factor = 1) { return {cell, factor, false}; }
  static Target add(double *cell, double factor = 1) { return {cell, factor, true}; }

  Target operator+(std::ptrdiff_t shift) const { return {cell + shift, factor, adds}; }

  double *cell;
  double factor;
  bool adds;
};
} // namespace perideal
