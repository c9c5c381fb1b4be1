#include "kernels/stencil.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/stencil.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace perideal::HWY_NAMESPACE
{
/// Adds g (g·(u₊ + u₋)) for the pairs in `pairs[axes]`, where u₊ and u₋ are u at ±ξ. It recurses to
/// the later sets of axes, so that each set is known at compile time.
template <int dim, int n, int axes = 1>
HWY_INLINE void add_pairs(const Stencil::Pairs &pairs, const double *u, std::ptrdiff_t component,
                          PackedVectors<dim, n> &f)
{
  constexpr int first_axis = __builtin_ctz(axes);
  for (const Stencil::Pair &pair : pairs[axes]) {
    std::array<Pack, n> projection;
    for (int a = first_axis; a < dim; ++a)
      if ((axes >> a & 1) != 0) {
        const Pack g = hn::Set(tag, pair.g[a]);
        for (int j = 0; j < n; ++j) {
          const double *centre = u + a * component + j * pack_length;
          const Pack sum =
              hn::LoadU(tag, centre + pair.shift) + hn::LoadU(tag, centre - pair.shift);
          projection[j] = a == first_axis ? g * sum : hn::MulAdd(g, sum, projection[j]);
        }
      }
    for (int a = first_axis; a < dim; ++a)
      if ((axes >> a & 1) != 0)
        for (int j = 0; j < n; ++j)
          f[j][a] = hn::MulAdd(hn::Set(tag, pair.g[a]), projection[j], f[j][a]);
  }
  if constexpr (axes + 1 < 1 << dim)
    add_pairs<dim, n, axes + 1>(pairs, u, component, f);
}

/// Applies the stencil to a column of the tile that is n packs wide. Going along y keeps most of
/// the neighbours in the first-level cache.
template <int dim, int n>
HWY_NOINLINE void apply_to_column(const WindowLayout &layout, const Stencil::Pairs &pairs,
                                  double total, int rows, const double *u, double *f)
{
  for (int y = 0; y < rows; ++y, u += layout.row, f += layout.row) {
    auto sum = load_vectors<dim, n>(u, layout.component);
    for (auto &vector : sum)
      for (Pack &value : vector)
        value *= hn::Set(tag, -total);
    add_pairs<dim, n>(pairs, u, layout.component, sum);
    store_vectors<dim, n>(sum, f, layout.component);
  }
}

template <int dim>
void apply_to_tile(const WindowLayout &layout, const Stencil::Pairs &pairs, double total,
                   const Cell &shape, const double *u, double *f)
{
  constexpr int wide = dim == 2 || pack_length == segment_length ? 4 : 2;
  for (int z = 0; z < shape[2]; ++z, u += layout.plane, f += layout.plane) {
    std::ptrdiff_t x = 0;
    for (; x + wide * pack_length <= round_up(shape[0], segment_length); x += wide * pack_length)
      apply_to_column<dim, wide>(layout, pairs, total, shape[1], u + x, f + x);
    for (; x < shape[0]; x += block_length)
      apply_to_column<dim, packs>(layout, pairs, total, shape[1], u + x, f + x);
  }
}

void apply_stencil(const WindowLayout &layout, const Stencil::Pairs &pairs, double total,
                   const Cell &shape, const double *u, double *f)
{
  (layout.dim == 2 ? apply_to_tile<2> : apply_to_tile<3>)(layout, pairs, total, shape, u, f);
}
} // namespace perideal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perideal
{
HWY_EXPORT(apply_stencil);

Stencil::Stencil(const WindowLayout &layout, const std::vector<Bond> &family, double total)
    : layout_(layout), total_(total)
{
  for (const Bond &bond : family)
    if (bond.shift > 0)
      pairs_[axes_of(bond)].push_back({bond.g, bond.shift});
}

void Stencil::apply(const Cell &shape, const double *u, double *f) const
{
  HWY_DYNAMIC_DISPATCH(apply_stencil)(layout_, pairs_, total_, shape, u, f);
}
} // namespace perideal
#endif
