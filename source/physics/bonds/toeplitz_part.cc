#include "physics/bonds/toeplitz_part.h"

namespace perideal
{
ToeplitzPart::ToeplitzPart(const Summation &summation)
    : summation_(summation),
      convolve_(summation.convolution(
          force_kernel(summation.body()),
          {summation.body().family().total(), summation.body().family().unfitting_total()}))
{
}

void ToeplitzPart::set(const Tile &tile, const Operand &u, double *f) const
{
  const int dim = summation_.body().dim();
  summation_.separable_factors().combine(
      tile, dim, u, dim, Target::set(f),
      [&](const Operand &scaled, const double *, const Target &sum) {
        convolve_(tile.box().shape(), scaled, sum);
      });
}
} // namespace perideal
