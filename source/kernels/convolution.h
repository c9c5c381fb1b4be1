#pragma once

#include "base/threads.h"
#include "kernels/moment_sums.h"
#include "kernels/tile_transform.h"

#include <optional>

namespace perideal
{
/// How a sum over the whole family is taken.
enum class Method
{
  fft,
  stencil
};

/// A MomentKernel summed over the whole family, with all weights 1.
class Convolution
{
public:
  Convolution(const WindowLayout &layout, const Workload &work, Method method, MomentKernel kernel);

  const MomentKernel &kernel() const { return kernel_; }

  /// Sets the window `y` on a tile of `shape`.
  void apply(const Cell &shape, const double *x, double *y) const;

private:
  /// Sets `count` outputs, from the `first` on.
  void multiply(std::size_t batch, int first, int count, double *spectra,
                std::vector<double> &inputs) const;

  WindowLayout layout_;
  MomentKernel kernel_;
  /// Many outputs of a scalar take turns in a small work space.
  int outputs_at_once_;
  std::vector<SegmentBonds> all_bonds_;
  std::optional<TileTransform> transform_;
  /// By batch, output and input: the real part of an even kernel's, or the imaginary of an odd
  /// one's.
  std::vector<double> symbols_;
  mutable Pool<TileTransform::Workspace> workspaces_;
};
} // namespace perideal
