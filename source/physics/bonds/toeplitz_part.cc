#include "physics/bonds/toeplitz_part.h"

namespace perideal
{
ToeplitzPart::ToeplitzPart(const Summation &summation) : summation_(summation)
{
  const Body &body = summation.body();
  const Family &family = body.family();
  if (summation.method() == Method::fft)
    fft_.emplace(
        body.layout(), body.workload(), family.bonds(),
        FftConvolution::Kernel{body.dim(), body.dim(), FftConvolution::Symmetry::even_and_symmetric,
                               [&](std::size_t index, int a, int b) {
                                 return family.bonds()[index].g[a] * family.bonds()[index].g[b];
                               },
                               -family.total()},
        summation.allows_rounding());
  else
    stencil_.emplace(body.layout(), force_kernel(body), family.unfitting_total());
}

void ToeplitzPart::set(const Tile &tile, const Operand &u, double *f) const
{
  const int dim = summation_.body().dim();
  summation_.separable_factors().combine(
      tile, dim, u, dim, Target::set(f),
      [&](const Operand &scaled, const double *, const Target &sum) {
        if (fft_)
          fft_->apply(scaled, sum);
        else
          stencil_->apply(tile.box().shape(), scaled, sum);
      });
}
} // namespace perideal
