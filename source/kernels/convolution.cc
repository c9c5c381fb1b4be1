#include "kernels/convolution.h"

namespace perideal
{
Convolution::Convolution(const WindowLayout &layout, const Workload &work, Method method,
                         MomentKernel kernel)
    : layout_(layout), kernel_(std::move(kernel))
{
  using Symmetry = FftConvolution::Symmetry;
  const std::vector<Bond> &family = *kernel_.family;
  if (method == Method::stencil)
    for (std::uint32_t index = 0; index < family.size(); ++index)
      all_bonds_.push_back({index, all_lanes});
  else
    fft_.emplace(layout, work, family,
                 FftConvolution::Kernel{
                     kernel_.inputs, kernel_.outputs, kernel_.odd ? Symmetry::odd : Symmetry::even,
                     [&](std::size_t bond, int output, int input) {
                       return kernel_.out(bond)[output] * kernel_.in(bond)[input];
                     }});
}

void Convolution::apply(const Cell &shape, const double *x, double *y) const
{
  if (fft_)
    return fft_->apply(x, y);
  for_each_part({{}, shape}, {segment_length, 1, 1}, [&](const Box &segment) {
    const std::ptrdiff_t shift = layout_.shift(segment.lower);
    sum_moments(layout_, kernel_, BondList::of_lanes(all_bonds_), x + shift,
                Target::set(y + shift));
  });
}
} // namespace perideal
