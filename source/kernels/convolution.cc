#include "kernels/convolution.h"

#include "kernels/fft_convolution.h"
#include "kernels/scalar_stencil.h"
#include "kernels/stencil.h"
#include "kernels/tensor_stencil.h"

namespace perideal
{
namespace
{
/// Wraps a stencil that works only in double precision.
template <typename Kind>
Convolution in_double_precision(Kind kind)
{
  return [stencil = std::move(kind)](const Cell &shape, const Operand &x, const Target &y) {
    stencil.apply(shape, x.exact, y);
  };
}
} // namespace

Convolution stencil_for(const WindowLayout &layout, const MomentKernel &kernel,
                        const BondWeights &weights, const Diagonal &diagonal)
{
  if (Stencil::suits(kernel, layout.dim))
    return
        [stencil = Stencil(layout, kernel, weights, diagonal.unfitting)](
            const Cell &shape, const Operand &x, const Target &y) { stencil.apply(shape, x, y); };
  if (TensorStencil::suits(kernel, layout.dim))
    return in_double_precision(TensorStencil(layout, kernel, weights));
  if (std::optional<ScalarStencil> stencil = ScalarStencil::make(layout, kernel, weights))
    return in_double_precision(std::move(*stencil));
  return nullptr;
}

Convolution convolution_for(const WindowLayout &layout, const Workload &work, Method method,
                            const MomentKernel &kernel, bool allows_rounding,
                            const Diagonal &diagonal)
{
  if (method == Method::fft)
    return fft_convolution(layout, work, kernel, -diagonal.total, allows_rounding);
  BondWeights weights;
  std::vector<SegmentBonds> list;
  for (std::uint32_t index = 0; index < kernel.family->size(); ++index) {
    weights.emplace_back(index, 1);
    list.push_back({index, all_lanes});
  }
  if (Convolution stencil = stencil_for(layout, kernel, weights, diagonal))
    return stencil;
  return [layout, kernel, list](const Cell &shape, const Operand &x, const Target &y) {
    for_each_part({{}, shape}, {segment_length, 1, 1}, [&](const Box &segment) {
      const std::ptrdiff_t shift = layout.shift(segment.lower);
      sum_moments(layout, kernel, BondList::of_lanes(list), x.exact + shift, y + shift);
    });
  };
}
} // namespace perideal
