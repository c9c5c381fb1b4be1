#pragma once

#include "kernels/bond.h"

#include <vector>

namespace perideal
{
/// Some members of the family, at some points of a segment. A bond with NaN at an end is left out.
struct BondRange
{
  const Bond *family;
  /// A range of indices in the family.
  const std::uint32_t *begin;
  const std::uint32_t *end;
  /// For each member of the family, the lanes in which it is intact. Null if all are.
  const LaneMask *intact;
  /// The points to look at.
  LaneMask lanes;
  /// The segment's first cell in the window of displacements.
  const double *u;
  /// Whether s is the linear_stretch() and not the true one.
  bool is_linear = false;
};

/// The highest (1 + s)² in the range, to a few roundings; 0 if it has no bond.
double highest_squared_ratio(const WindowLayout &layout, const BondRange &range);

/// Appends the bonds whose (1 + s)² is `least` or more.
void find_squared_ratios(const WindowLayout &layout, const BondRange &range, double least,
                         std::vector<SegmentBonds> &found);
} // namespace perideal
