#pragma once

#include "base/lattice.h"
#include "kernels/aligned_array.h"

#include <cstddef>

namespace perideal
{
/// Kernels work on segments: this many neighbouring cells along x, one in each SIMD lane.
constexpr int segment_length = 8;

/// A run: consecutive body points along x in one row of a tile.
struct PointRun
{
  /// The number of the run's first point within the tile.
  std::uint32_t first;
  /// The first point's distance along x from the tile's lower side, in cells.
  std::uint16_t column;
  std::uint16_t length;
};

/// Rounds a stride up to an odd number of cache lines, which keeps rows from evicting each other.
template <typename Number = double>
constexpr std::ptrdiff_t odd_lines(std::ptrdiff_t numbers)
{
  constexpr std::ptrdiff_t line = 64 / sizeof(Number);
  return ((numbers + line - 1) / line | 1) * line;
}

/// How a tile and its halo are laid out as a dense array. All tiles of a body share one layout, so
/// a bond is the same shift in each of them. Cells count from the tile's lower corner. An axis with
/// an odd number of cells has a spare layer, so that the FFT can cut the tile into equal halves.
struct WindowLayout
{
  WindowLayout(int dimension, const Cell &tile_shape, const Cell &halo)
      : dim(dimension), shape(tile_shape), reach(halo),
        row(odd_lines(round_up(shape[0], segment_length) + 2 * reach[0])),
        plane(odd_lines(row * (round_up(shape[1], 2) + 2 * reach[1]))),
        component(odd_lines(plane * (round_up(shape[2], dim - 1) + 2 * reach[2]))),
        origin(shift({round_up(reach[0], segment_length), reach[1], reach[2]}))
  {
  }

  /// The distance in the array from cell (0, 0, 0) to `cell`.
  std::ptrdiff_t shift(const Cell &cell) const { return cell[0] + cell[1] * row + cell[2] * plane; }

  int dim;
  Cell shape;
  /// The depth of the halo along each axis, in cells.
  Cell reach;
  /// The strides between rows, planes and components, in values.
  std::ptrdiff_t row;
  std::ptrdiff_t plane;
  std::ptrdiff_t component;
  /// The place of cell (0, 0, 0), which starts a cache line.
  std::ptrdiff_t origin;
};

/// A dense array for the values of a field on a tile and its halo.
template <typename Number>
class WindowOf
{
public:
  WindowOf(const WindowLayout &layout, int components)
      : values_(components * layout.component + 2 * slack),
        origin_(values_.data() + slack + layout.origin)
  {
  }

  /// The address of the first component at the tile's lower corner, from which shifts count.
  Number *origin() const { return origin_; }

private:
  /// Kernels round rows up to whole SIMD packs, and so may read this far beyond either end.
  static constexpr int slack = 32;

  AlignedArrayOf<Number> values_;
  Number *origin_;
};

using Window = WindowOf<double>;

/// A window that a sum reads. If it also comes rounded to floats, then the sum may take those, and
/// work in single precision.
struct Operand
{
  Operand(const double *exact_values, const float *rounded_values = nullptr)
      : exact(exact_values), rounded(rounded_values)
  {
  }

  Operand operator+(std::ptrdiff_t shift) const
  {
    return {exact + shift, rounded != nullptr ? rounded + shift : nullptr};
  }

  const double *exact;
  const float *rounded;
};
} // namespace perideal
