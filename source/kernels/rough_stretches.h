#pragma once

#include "kernels/bond.h"
#include "kernels/updates.h"

#include <vector>

// Bounds on stretches from a window of floats, which holds displacements in cells. A cell with NaN
// counts for nothing.
namespace perideal
{
/// A member of the family, in cells.
struct RoughBond
{
  explicit RoughBond(const Bond &bond)
      : twice_offset{2.F * static_cast<float>(bond.offset[0]),
                     2.F * static_cast<float>(bond.offset[1]),
                     2.F * static_cast<float>(bond.offset[2])},
        inverse_length_squared(1 / static_cast<float>(dot(bond.offset, bond.offset))),
        shift(bond.shift)
  {
  }

  std::array<float, 3> twice_offset;
  float inverse_length_squared;
  std::ptrdiff_t shift;
};

/// Two consecutive segments, and the members of the family that are to be measured from them.
struct RoughRow
{
  /// The first cell in the window.
  const float *u;
  /// Indices in the family, in several ranges, and where each range starts.
  const std::uint32_t *members;
  const std::uint32_t *starts;
  /// For each segment and each member of the family, the lanes in which it is intact. Null if all
  /// are, in both.
  std::array<const LaneMask *, 2> intact;
  /// The points to look at: those of the first segment in the low byte.
  std::uint16_t lanes;
};

/// The highest stretch in one range of some rows, and at least −¼. With `is_linear` it is the
/// linear_stretch().
double roughly_highest_stretch(const WindowLayout &layout, const RoughBond *family,
                               const std::vector<RoughRow> &rows, std::size_t range,
                               bool is_linear);

/// The most by which rounding to floats changes the distance vector of two points, if no value in
/// the window exceeds `largest`. With ε = 2⁻²⁴, each end is off by at most √3 ε `largest`, and the
/// subtraction by twice that.
inline double rounding_of_difference(double largest)
{
  return 8 * 0x1p-24 * largest;
}

/// The most by which roughly_highest_stretch() can be wrong, if it gave `stretch`.
inline double rounding_of_stretch(double largest, double stretch)
{
  // Let d be the difference over the bond's length. It is at most 2√3 `largest`, and for a true
  // stretch at most 2 + s. Six roundings enter d·(2n + d), so s is off by at most
  // 3ε |d| (2 + |d|)/(1 + s), which the second term covers for s ≥ −¼. A linear stretch is off by
  // at most 4ε |d|, which the first covers besides the rounding of d.
  return 3 * rounding_of_difference(largest) +
         64 * 0x1p-24 * (1 + std::abs(stretch)) * std::min(1., 2 * largest);
}

/// The range of u − gradient·cell over a box of a scalar window.
Interval range_about_plane(const WindowLayout &layout, const Box &box, const float *u,
                           const Position &gradient);
} // namespace perideal
