#pragma once

#include "base/threads.h"
#include "kernels/bond.h"
#include "kernels/tile_transform.h"

#include <vector>

namespace perideal
{
/// The whole-family stencil, applied by FFT. Its cost hardly depends on the family.
class FftStencil
{
public:
  /// The centre of the stencil is −`total` times the identity.
  FftStencil(const WindowLayout &layout, const TransformShape &shape,
             const std::vector<Bond> &family, double total);

  /// Sets the window `f` on the largest tile to the stencil applied to the window `u`.
  void apply(const double *u, double *f) const;

private:
  int dim_;
  TileTransform transform_;
  /// The stencil is even, so its spectrum is real. It is stored in the order of its use.
  std::vector<double> symbol_;
  mutable Pool<TileTransform::Workspace> workspaces_;
};
} // namespace perideal
