#include "kernels/point_blocks.h"

#include "kernels/complex_rows.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/point_blocks.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace perideal::HWY_NAMESPACE
{
/// Adds the products on one span. `step` is the distance between the matrices of neighbouring
/// cells, which is 0 if they share one.
template <int dim, std::ptrdiff_t step>
HWY_INLINE void add_on_span(std::ptrdiff_t length, std::ptrdiff_t component,
                            const double *HWY_RESTRICT entries, const double *HWY_RESTRICT u,
                            double *HWY_RESTRICT f)
{
  std::ptrdiff_t i = 0;
  for (; step == 0 && i + pack_length <= length; i += pack_length) {
    const auto own = load_vectors<dim, 1>(u + i, component)[0];
    for (int a = 0; a < dim; ++a) {
      Pack sum = hn::LoadU(tag, f + a * component + i);
      for (int b = 0; b < dim; ++b)
        sum = hn::MulAdd(hn::Set(tag, entries[symmetric_index(a, b)]), own[b], sum);
      hn::StoreU(sum, tag, f + a * component + i);
    }
  }
  for (; i < length; ++i)
    for (int a = 0; a < dim; ++a) {
      double sum = f[a * component + i];
      for (int b = 0; b < dim; ++b)
        sum += entries[i * step + symmetric_index(a, b)] * u[b * component + i];
      f[a * component + i] = sum;
    }
}

template <int dim>
void add_on_spans(std::ptrdiff_t component, const PointBlocks &blocks, const double *u, double *f)
{
  constexpr std::ptrdiff_t size = symmetric_size(dim);
  const double *entries = blocks.entries.data();
  for (const PointBlocks::Span &span : blocks.spans) {
    if (span.shared)
      add_on_span<dim, 0>(span.length, component, entries, u + span.shift, f + span.shift);
    else
      add_on_span<dim, size>(span.length, component, entries, u + span.shift, f + span.shift);
    entries += size * (span.shared ? 1 : span.length);
  }
}

void add_products(const WindowLayout &layout, const PointBlocks &blocks, const double *u, double *f)
{
  (layout.dim == 2 ? add_on_spans<2> : add_on_spans<3>)(layout.component, blocks, u, f);
}
} // namespace perideal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perideal
{
HWY_EXPORT(add_products);

void add_block_products(const WindowLayout &layout, const PointBlocks &blocks, const double *u,
                        double *f)
{
  HWY_DYNAMIC_DISPATCH(add_products)(layout, blocks, u, f);
}
} // namespace perideal
#endif
