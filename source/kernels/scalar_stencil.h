#pragma once

#include "kernels/convolution.h"

namespace perideal
{
/// Rows of a scalar stencil that have the same weights.
struct RowGroup
{
  /// The longest bond along x that they can have, in cells.
  static constexpr int most_reach = 5;

  /// The weight at each distance along x.
  std::array<double, most_reach + 1> weights;
  /// The shift of each row in a window.
  std::vector<std::ptrdiff_t> rows;
};

/// The sum y_p = Σ w x_q of a scalar with SIMD, in double precision. It is empty unless the kernel
/// allows it, and the weights are even in x and within reach.
///
/// Like a CompactStencil it works in two stages. The first sums across the rows without any shift
/// along x, and gives a partial sum for each distance along x. Rows with the same weights are added
/// up before they are multiplied. The second stage adds the partial sums, shifted both ways.
Convolution scalar_stencil(const WindowLayout &layout, const MomentKernel &kernel,
                           const BondWeights &weights);
} // namespace perideal
