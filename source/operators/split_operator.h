#pragma once

#include "operators/fracture_part.h"
#include "operators/operator.h"
#include "operators/surface_part.h"

namespace perideal
{
/// A = Â + Dᵉ + Dᶠ: the matrix-structure-based fast method (MSBFM) of Liu, Tian, Don and Wang.
class SplitOperator : public Operator
{
public:
  SplitOperator(const Body &body, ToeplitzPart::Method method)
      : Operator(body), toeplitz(body, method), surface(body, toeplitz), fracture(body)
  {
  }

  void apply_to_window(const Tile &tile, const double *u, double *f) const override
  {
    if (is_shattered(tile))
      fracture.set_with_stencil(tile, u, f);
    else {
      toeplitz.set(tile, u, f);
      fracture.add(tile, u, f);
    }
    surface.add(tile, u, f);
  }

  /// Whether so many bonds have broken that summing the others is cheaper.
  bool is_shattered(const Tile &tile) const
  {
    return fracture.cost(tile) > 0 &&
           toeplitz.cost(tile) + fracture.cost(tile) > fracture.masked_stencil_cost(tile);
  }

  const ToeplitzPart toeplitz;
  const SurfacePart surface;
  const FracturePart fracture;
};
} // namespace perideal
