#include "kernels/tensor_stencil.h"

#include "kernels/complex_rows.h"
#include "kernels/stencil.h"

#include <map>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/tensor_stencil.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace perideal::HWY_NAMESPACE
{
/// The sums of a TensorStencil on n packs.
template <int dim, bool takes_tensors, int n>
struct TensorSums
{
  static constexpr int inputs = takes_tensors ? symmetric_size(dim) : dim;
  static constexpr int outputs = takes_tensors ? dim : symmetric_size(dim);

  /// Whether a component of a tensor, or else of a vector, lies on the axes of a bit mask.
  static constexpr bool lies_on(int axes, bool is_tensor, int component)
  {
    constexpr std::array<int, 6> of_tensor{1, 3, 2, 5, 6, 4};
    const int needed = is_tensor ? of_tensor[component] : 1 << component;
    return (axes & needed) == needed;
  }

  template <int axes, bool is_paired>
  static HWY_INLINE void add(const TensorStencil::Entry &entry, const double *x,
                             std::ptrdiff_t component, PackedVectors<outputs, n> &sums)
  {
    std::array<Pack, n> projections;
    bool is_first = true;
#pragma GCC unroll 6
    for (int i = 0; i < inputs; ++i) {
      if (!lies_on(axes, takes_tensors, i))
        continue;
      const Pack in = hn::Set(tag, entry.in[i]);
      for (int j = 0; j < n; ++j) {
        const double *const near = x + i * component + j * pack_length;
        Pack value = hn::LoadU(tag, near + entry.shift);
        if (is_paired)
          value -= hn::LoadU(tag, near - entry.shift);
        projections[j] = is_first ? in * value : hn::MulAdd(in, value, projections[j]);
      }
      is_first = false;
    }
#pragma GCC unroll 6
    for (int o = 0; o < outputs; ++o)
      for (int j = 0; j < n && lies_on(axes, !takes_tensors, o); ++j)
        sums[j][o] = hn::MulAdd(hn::Set(tag, entry.out[o]), projections[j], sums[j][o]);
  }

  /// Adds the entries of a set of axes and of all later sets.
  template <int axes = 1>
  static HWY_INLINE void add_entries(const TensorStencil &data, const double *x,
                                     PackedVectors<outputs, n> &sums)
  {
    for (const TensorStencil::Entry &entry : data.pairs[axes])
      add<axes, true>(entry, x, data.layout.component, sums);
    for (const TensorStencil::Entry &entry : data.singles[axes])
      add<axes, false>(entry, x, data.layout.component, sums);
    if constexpr (axes + 1 < 1 << dim)
      add_entries<axes + 1>(data, x, sums);
  }

  /// Sums from the cell `first` on, while n packs fit in `length`. Returns where it has stopped.
  static HWY_NOINLINE int apply(const TensorStencil &data, int first, int length, const double *x,
                                const Target y)
  {
    for (; first + n * pack_length <= length; first += n * pack_length) {
      auto sums = zero_vectors<outputs, n>();
      add_entries(data, x + first, sums);
      deliver<outputs, n>(sums, y, first, data.layout.component);
    }
    return first;
  }
};

template <int dim, bool takes_tensors>
void sum_tensor_row(const TensorStencil &data, int length, const double *x, const Target &y)
{
  // A wide block takes as many packs as the registers hold.
  constexpr int wide = dim == 3 && !takes_tensors ? 2 : 3;
  const int rest = TensorSums<dim, takes_tensors, wide>::apply(data, 0, length, x, y);
  TensorSums<dim, takes_tensors, 1>::apply(data, rest, length, x, y);
}

void apply_tensor_stencil(const TensorStencil &data, int length, const double *x, const Target &y)
{
  if (data.layout.dim == 2)
    (data.takes_tensors ? sum_tensor_row<2, true> : sum_tensor_row<2, false>)(data, length, x, y);
  else
    (data.takes_tensors ? sum_tensor_row<3, true> : sum_tensor_row<3, false>)(data, length, x, y);
}
} // namespace perideal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perideal
{
HWY_EXPORT(apply_tensor_stencil);

bool TensorStencil::suits(const MomentKernel &kernel, int dim)
{
  return kernel.has_special_stencil && kernel.odd &&
         std::min(kernel.inputs, kernel.outputs) == dim &&
         std::max(kernel.inputs, kernel.outputs) == symmetric_size(dim);
}

Convolution tensor_stencil(const WindowLayout &layout, const MomentKernel &kernel,
                           const BondWeights &weights)
{
  if (!TensorStencil::suits(kernel, layout.dim))
    return nullptr;
  TensorStencil stencil{layout, kernel.inputs > kernel.outputs, {}, {}};
  std::map<Cell, double> by_offset;
  for (const auto &[index, weight] : weights)
    by_offset[(*kernel.family)[index].offset] = weight;
  for (const auto &[index, weight] : weights) {
    const Bond &bond = (*kernel.family)[index];
    const auto opposite = by_offset.find(-1 * bond.offset);
    const bool is_paired = opposite != by_offset.end() && opposite->second == weight;
    if (is_paired && bond.offset < opposite->first)
      continue;
    TensorStencil::Entry entry{bond.shift, {}, {}};
    std::copy_n(kernel.out(index), kernel.outputs, entry.out.begin());
    for (int i = 0; i < kernel.inputs; ++i)
      entry.in[i] = weight * kernel.in(index)[i];
    (is_paired ? stencil.pairs : stencil.singles)[axes_of(bond)].push_back(entry);
  }
  return [stencil](const Cell &shape, const Operand &x, const Target &y) {
    const int length = round_up(shape[0], segment_length);
    for_each_row({{}, shape}, [&](const Cell &first) {
      const std::ptrdiff_t shift = stencil.layout.shift(first);
      HWY_DYNAMIC_DISPATCH(apply_tensor_stencil)(stencil, length, x.exact + shift, y + shift);
    });
  };
}
} // namespace perideal
#endif
