#pragma once

#include "summation/summation.h"

namespace perideal
{
/// Â: the stencil of a whole family, applied to χu as if the body had no surface and no cracks.
/// Where the bond factors vary, it is applied once for each product of their SeparableFactors.
class ToeplitzPart
{
public:
  explicit ToeplitzPart(const Summation &summation);

  /// f = Â u on a tile's windows.
  void set(const Tile &tile, const Operand &u, double *f) const;

private:
  const Summation &summation_;
  Convolution convolve_;
};
} // namespace perideal
