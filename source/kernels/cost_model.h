#pragma once

#include "base/lattice.h"

// Predicted nanoseconds on one core. The figures are fixed, never timed at run time: cracks amplify
// rounding, and the same deck must choose the same operator and tiles to give the same crack.
namespace perideal
{
/// What the cost of a product depends on.
struct Workload
{
  int dim;
  Cell points;
  /// The longest bond along each axis, in cells.
  Cell reach;
  std::size_t family_size;
};

/// How a tile goes through the FFT: as two halves, the real and imaginary parts of one transform.
struct TransformShape
{
  int split_axis = 0;
  /// Of the first half; the second is no larger.
  Cell half{};
  Cell lengths{};
  double cost = 0;
};

/// The cheapest transform for tiles of a given shape.
TransformShape transform_for(const Workload &work, const Cell &tile_shape);

/// A shape of tiles, with the cost of a product over the whole grid.
struct Tiling
{
  Cell shape{};
  double cost = 0;
};

Tiling best_fft_tiling(const Workload &work);
Tiling best_stencil_tiling(const Workload &work);

/// Of the stencil on a tile.
double stencil_cost(const Workload &work, const Cell &tile_shape);

/// Of one bond at the points of one segment, in a list or a masked stencil.
double listed_bond_cost(int dim);
} // namespace perideal
