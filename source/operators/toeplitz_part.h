#pragma once

#include "kernels/fft_stencil.h"
#include "kernels/stencil.h"
#include "model/body.h"

namespace perideal
{
/// Â: the stencil of a whole family, applied to χu as if the body had no surface and no cracks.
class ToeplitzPart
{
public:
  enum class Method
  {
    fft,
    stencil
  };

  ToeplitzPart(const Body &body, Method method);

  /// f = Â u on a tile's windows.
  void set(const Tile &tile, const double *u, double *f) const;

  /// The time that set() is expected to take.
  double cost(const Tile &tile) const;

private:
  Workload workload_;
  TransformShape transform_;
  std::optional<FftStencil> fft_;
  std::optional<Stencil> stencil_;
};
} // namespace perideal
