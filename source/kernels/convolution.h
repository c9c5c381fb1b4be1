#pragma once

#include "kernels/fft_convolution.h"
#include "kernels/moment_sums.h"

#include <optional>

namespace perideal
{
/// How a sum over the whole family is taken.
enum class Method
{
  fft,
  stencil
};

/// A MomentKernel summed over the whole family, with all weights 1, by either method.
class Convolution
{
public:
  Convolution(const WindowLayout &layout, const Workload &work, Method method, MomentKernel kernel);

  const MomentKernel &kernel() const { return kernel_; }
  /// Sets the window `y`, on a tile of `shape`, from the window `x`.
  void apply(const Cell &shape, const double *x, double *y) const;

private:
  WindowLayout layout_;
  MomentKernel kernel_;
  /// The whole family as a list, for the stencil.
  std::vector<SegmentBonds> all_bonds_;
  std::optional<FftConvolution> fft_;
};
} // namespace perideal
