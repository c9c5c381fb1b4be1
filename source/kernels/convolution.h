#pragma once

#include "kernels/cost_model.h"
#include "kernels/moment_sums.h"

namespace perideal
{
/// How a sum over the whole family is taken.
enum class Method
{
  fft,
  stencil
};

/// An index in the family and a weight, for each bond of a point.
using BondWeights = std::vector<std::pair<std::uint32_t, double>>;

/// A MomentKernel summed on a box of cells that all have the same weighted bonds. The windows `x`
/// and `y` are given by the box's first cell. A stencil rounds the box up to whole segments.
using Convolution = std::function<void(const Cell &shape, const Operand &x, const Target &y)>;

/// What a point's own value takes from a sum over differences.
struct Diagonal
{
  /// Σ k n_a² over all bonds within the horizon, which is the same for each axis a.
  double total = 0;
  /// For each axis, the part of that from the bonds that are too long to fit into the grid.
  Position unfitting{};
};

/// The fastest stencil for a kernel with these weights. The function is empty if none suits.
Convolution stencil_for(const WindowLayout &layout, const MomentKernel &kernel,
                        const BondWeights &weights, const Diagonal &diagonal = {});

/// The sum over the whole family on a tile, with all weights 1. Only if it `allows_rounding` may
/// its operands come rounded.
Convolution convolution_for(const WindowLayout &layout, const Workload &work, Method method,
                            const MomentKernel &kernel, bool allows_rounding,
                            const Diagonal &diagonal = {});
} // namespace perideal
