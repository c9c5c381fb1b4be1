#include "kernels/stencil.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/stencil_sums.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace perideal::HWY_NAMESPACE
{
/// A Stencil, summed entry by entry in the arithmetic of `Number`.
template <typename Number, int inputs, int outputs, bool is_paired>
struct DirectStencil
{
  static constexpr TagOf<Number> d{};
  using Values = hn::Vec<TagOf<Number>>;
  static constexpr std::ptrdiff_t lanes = hn::MaxLanes(d);

  /// The sums on n consecutive packs, indexed [output][pack].
  template <int n>
  using Sums = std::array<std::array<Values, n>, outputs>;

  /// The input at the far end of a bond, combined with that of the opposite bond in a pair.
  static HWY_INLINE Values load(const Number *near, std::ptrdiff_t shift)
  {
    const Values ahead = hn::LoadU(d, near + shift);
    if constexpr (!is_paired)
      return ahead;
    else if constexpr (inputs == outputs)
      return ahead + hn::LoadU(d, near - shift);
    else
      return ahead - hn::LoadU(d, near - shift);
  }

  /// A sum with one more projection. A single output needs no weight.
  static HWY_INLINE Values with_output(Values sum, const Coefficient &weight, Values projection)
  {
    return outputs == 1 ? sum + projection : hn::MulAdd(broadcast<Number>(weight), projection, sum);
  }

  /// Adds the entries in `stencil.entries[axes]`, and recurses to the later sets of axes, so that
  /// each set is known at compile time.
  template <int n, int axes = 1>
  static HWY_INLINE void add_entries(const Stencil &stencil, const Number *x,
                                     std::ptrdiff_t component, Sums<n> &sums)
  {
    constexpr int first_axis = __builtin_ctz(axes);
    for (const Stencil::Entry &entry : stencil.entries[axes]) {
      std::array<Values, n> projections;
      for (int a = inputs > 1 ? first_axis : 0; a < inputs; ++a)
        for (int j = 0; j < n && (inputs == 1 || (axes >> a & 1) != 0); ++j) {
          const Values value = load(x + a * component + j * lanes, entry.shift);
          const Values in = broadcast<Number>(entry.in[a]);
          projections[j] = inputs == 1       ? value
                           : a == first_axis ? in * value
                                             : hn::MulAdd(in, value, projections[j]);
        }
      for (int a = 0; a < outputs; ++a)
        for (int j = 0; j < n && (outputs == 1 || (axes >> a & 1) != 0); ++j)
          sums[a][j] = with_output(sums[a][j], entry.out[a], projections[j]);
    }
    if constexpr (axes + 1 < 1 << std::max(inputs, outputs))
      add_entries<n, axes + 1>(stencil, x, component, sums);
  }

  /// Adds the terms of the point's own value to the sums of an output and of the later ones, and
  /// writes them.
  template <int width, int n, int a = 0>
  static HWY_INLINE void deliver_sums(const Stencil &stencil, const Sums<n> &sums,
                                      const double *own, std::ptrdiff_t component, const Target &y)
  {
    constexpr int count = width / pack_length;
    std::array<Pack, count> results;
    for (int j = 0; j < count; ++j)
      results[j] = hn::Set(tag, stencil.scale) *
                   widened(sums[a][j / packs_in<Number>], j % packs_in<Number>);
    for (int b = 0; inputs == outputs && b < inputs; ++b)
      for (int j = 0; j < count; ++j)
        results[j] = hn::MulAdd(broadcast<Number>(stencil.centres[a][b]),
                                hn::LoadU(tag, own + b * component + j * pack_length), results[j]);
    for (int j = 0; j < count; ++j)
      deliver(results[j], y, a * component + j * pack_length);
    if constexpr (a + 1 < outputs)
      deliver_sums<width, n, a + 1>(stencil, sums, own, component, y);
  }

  /// Applies the stencil to a column of rows that is `width` cells wide. Going along y keeps most
  /// of the neighbours in the first-level cache. `own` is the exact input.
  template <int width>
  static HWY_NOINLINE void on_column(const WindowLayout &layout, const Stencil &stencil, int rows,
                                     const Number *x, const double *own, Target y)
  {
    constexpr int n = (width + lanes - 1) / lanes;
    const std::ptrdiff_t component = layout.component;
    const std::ptrdiff_t step = layout.row;
    for (int row = 0; row < rows; ++row, x += step, own += step, y.cell += step) {
      Sums<n> sums;
      for (int a = 0; a < outputs; ++a)
        for (int j = 0; j < n; ++j)
          sums[a][j] = hn::Zero(d);
      add_entries<n>(stencil, x, component, sums);
      deliver_sums<width, n>(stencil, sums, own, component, y);
    }
  }

  static void apply(const WindowLayout &layout, const Stencil &stencil, const Cell &shape,
                    const Number *x, const double *own, const Target &y)
  {
    // A wide column takes as many packs as the registers hold.
    constexpr int wide = (inputs + outputs == 6 && packs == 2 ? 2 : 4) * lanes;
    constexpr int narrow = block_length;
    constexpr int medium = std::max(wide / 2, narrow);
    const int length = round_up(shape[0], segment_length);
    for (int z = 0; z < shape[2]; ++z)
      for (int i = 0; i < length;) {
        const std::ptrdiff_t shift = layout.shift({i, 0, z});
        const int width = i + wide <= length ? wide : i + medium <= length ? medium : narrow;
        (width == wide ? on_column<wide>
         : width == medium
             ? on_column<medium>
             : on_column<narrow>)(layout, stencil, shape[1], x + shift, own + shift, y + shift);
        i += width;
      }
  }
};

template <typename Number, int dim, bool is_paired>
auto direct_stencil_for(const Stencil &stencil)
{
  return stencil.inputs == 1    ? DirectStencil<Number, 1, dim, is_paired>::apply
         : stencil.outputs == 1 ? DirectStencil<Number, dim, 1, is_paired>::apply
                                : DirectStencil<Number, dim, dim, is_paired>::apply;
}

template <typename Number>
auto direct_stencil_for(const Stencil &stencil, int dim)
{
  if (dim == 2)
    return stencil.is_paired ? direct_stencil_for<Number, 2, true>(stencil)
                             : direct_stencil_for<Number, 2, false>(stencil);
  return stencil.is_paired ? direct_stencil_for<Number, 3, true>(stencil)
                           : direct_stencil_for<Number, 3, false>(stencil);
}

void apply_stencil(const WindowLayout &layout, const Stencil &stencil, const Cell &shape,
                   const Operand &x, const Target &y)
{
  if (x.rounded != nullptr)
    direct_stencil_for<float>(stencil, layout.dim)(layout, stencil, shape, x.rounded, x.exact, y);
  else
    direct_stencil_for<double>(stencil, layout.dim)(layout, stencil, shape, x.exact, x.exact, y);
}
} // namespace perideal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perideal
{
HWY_EXPORT(apply_stencil);

void Stencil::apply(const WindowLayout &layout, const Cell &shape, const Operand &x,
                    const Target &y) const
{
  HWY_DYNAMIC_DISPATCH(apply_stencil)(layout, *this, shape, x, y);
}
} // namespace perideal
#endif
