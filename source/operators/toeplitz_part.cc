#include "operators/toeplitz_part.h"

namespace perideal
{
ToeplitzPart::ToeplitzPart(const Body &body, Method method)
    : workload_(body.workload()), transform_(transform_for(workload_, body.layout().shape))
{
  const Family &family = body.family();
  if (method == Method::fft)
    fft_.emplace(body.layout(), transform_, family.bonds(), family.total());
  else
    stencil_.emplace(body.layout(), family.bonds(), family.total());
}

void ToeplitzPart::set(const Tile &tile, const double *u, double *f) const
{
  if (fft_)
    fft_->apply(u, f);
  else
    stencil_->apply(tile.box().shape(), u, f);
}

double ToeplitzPart::cost(const Tile &tile) const
{
  return fft_ ? transform_.cost : stencil_cost(workload_, tile.box().shape());
}
} // namespace perideal
