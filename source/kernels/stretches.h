#pragma once

#include "kernels/bond.h"
#include "kernels/updates.h"

// The stretches of the bonds of a block, from a window of displacements. A window of floats holds
// them in cells, and one of doubles as they are. A cell with NaN counts for nothing.
namespace perideal
{
/// The least stretch that is reported. Near −1, the root would magnify the rounding without bound.
constexpr double least_measured_stretch = -0.25;

/// No SIMD pack has more floats than this.
constexpr std::size_t most_floats_in_pack = 16;

/// Two opposite members of the family, in cells. The first leads ahead in the window.
struct MemberPair
{
  std::array<std::uint32_t, 2> members;
  /// These belong to the first member.
  Cell offset;
  std::array<float, 3> twice_offset;
  float inverse_length_squared;
  std::int32_t shift;
};

/// Two consecutive segments.
template <typename Number>
struct BlockRow
{
  /// The first cell in the window.
  const Number *u;
  /// For each segment and each member of the family, the lanes in which it is intact.
  std::array<const LaneMask *, 2> intact;
  /// The points to look at: those of the first segment in the low byte.
  std::uint16_t lanes;
};

/// A bit for each row of a block.
using RowMask = std::uint64_t;
constexpr int most_block_rows = 64;
using LanesOfRows = std::array<std::uint16_t, most_block_rows>;

template <typename Number>
struct StretchBlock
{
  std::array<BlockRow<Number>, most_block_rows> rows;
  /// The rows that have bonds or lanes to leave out, other than by NaN.
  RowMask masked;
  /// Whether a stretch is the linear_stretch() and not the true one.
  bool is_linear;
  const Bond *family;
};

/// A pair, and for each of its members the rows from which it is to be measured.
struct PairSweep
{
  const MemberPair *pair;
  std::array<RowMask, 2> rows;
};

/// Gives the highest stretch of each sweep's bonds. The array must have room for whole SIMD packs.
template <typename Number>
void measure_stretches(const WindowLayout &layout, const StretchBlock<Number> &block,
                       const PairSweep *sweeps, std::size_t count, Number *highest);

/// Finds the bonds of one member of a sweep that are measured at the stretch `least` or more.
/// Returns the rows that have any, and sets the `lanes` of those.
template <typename Number>
RowMask find_reaching(const WindowLayout &layout, const StretchBlock<Number> &block,
                      const PairSweep &sweep, int side, double least, LanesOfRows &lanes);

/// Raises each bound by `travel` times its rate, rounding upwards, but not above `cap`. Returns the
/// highest. Both arrays must have room for whole SIMD packs.
float raise_by_travel(std::size_t count, float travel, const float *rates, float cap,
                      float *bounds);

/// The most by which the distance vector of two points is wrong, if no value in a window of floats
/// exceeds `largest` or is off by more than 2ε `largest`, with ε = 2⁻²⁴. Each end and the
/// subtraction then give at most 2√3 ε `largest`.
inline double rounding_of_difference(double largest)
{
  return 12 * 0x1p-24 * largest;
}

/// The most by which a `stretch` can be wrong that is measured in such a window.
inline double rounding_of_stretch(double largest, double stretch)
{
  // Let d be the difference over the bond's length. It is at most 2√3 `largest`, and for a true
  // stretch at most 2 + s. Six roundings enter d·(2n + d), so s is off by at most
  // 3ε |d| (2 + |d|)/(1 + s), and by 4ε |s| for the root. The second term covers both for s ≥ −¼. A
  // linear stretch is off by at most 4ε |d|, which the first covers besides the rounding of d.
  return 2.5 * rounding_of_difference(largest) +
         64 * 0x1p-24 * (1 + std::abs(stretch)) * std::min(1., 2 * largest);
}

/// The range of u − gradient·cell over a box of a scalar window.
Interval range_about_plane(const WindowLayout &layout, const Box &box, const float *u,
                           const Position &gradient);
} // namespace perideal
