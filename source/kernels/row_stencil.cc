#include "kernels/row_stencil.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/row_stencil.cc"
#include <hwy/foreach_target.h>

#include "kernels/bond_list-inl.h"

HWY_BEFORE_NAMESPACE();
namespace perideal::HWY_NAMESPACE
{
/// Adds one entry's term out (in·x) to a pack of sums, where `other` points to x at the bonds' far
/// ends. `axes` has a bit for each axis on which ξ is not zero. If the input or the output is a
/// scalar, its coefficient is already folded into that of the other side.
template <int inputs, int outputs, int axes, typename Sum>
HWY_INLINE void add_entry(const RowStencil::Entry &entry, const double *other,
                          std::ptrdiff_t component, Sum &sum)
{
  Pack projection = outputs == 1 ? sum[0] : hn::Zero(tag);
  if constexpr (inputs == 1)
    projection = hn::LoadU(tag, other);
  else
    for (int a = 0; a < inputs; ++a)
      if ((axes >> a & 1) != 0)
        projection = hn::MulAdd(hn::Set(tag, entry.in[a]), hn::LoadU(tag, other + a * component),
                                projection);

  if constexpr (outputs == 1)
    sum[0] = projection;
  else
    for (int a = 0; a < outputs; ++a)
      if ((axes >> a & 1) != 0)
        sum[a] = hn::MulAdd(hn::Set(tag, entry.out[a]), projection, sum[a]);
}

/// Adds the entries in `stencil.entries[axes]` to n packs of sums, and recurses to the later sets
/// of axes, so that each set is known at compile time.
template <int inputs, int outputs, int n, int axes = 1>
HWY_INLINE void add_entries(const RowStencil::Data &stencil, const double *x,
                            std::ptrdiff_t component, PackedVectors<outputs, n> &sum)
{
  for (const RowStencil::Entry &entry : stencil.entries[axes])
    for (int j = 0; j < n; ++j)
      add_entry<inputs, outputs, axes>(entry, x + entry.shift + j * pack_length, component, sum[j]);
  if constexpr (axes + 1 < 1 << std::max(inputs, outputs))
    add_entries<inputs, outputs, n, axes + 1>(stencil, x, component, sum);
}

template <int inputs, int outputs, int n>
HWY_NOINLINE void apply_to_packs(const RowStencil::Data &stencil, std::ptrdiff_t component,
                                 const double *x, const Target &y, std::ptrdiff_t first)
{
  auto sum = zero_vectors<outputs, n>();
  if constexpr (inputs == outputs)
    for (int j = 0; j < n; ++j)
      for (int a = 0; a < outputs; ++a)
        for (int b = 0; b < inputs; ++b)
          sum[j][a] =
              hn::MulAdd(hn::Set(tag, stencil.centre[a][b]),
                         hn::LoadU(tag, x + first + b * component + j * pack_length), sum[j][a]);
  add_entries<inputs, outputs, n>(stencil, x + first, component, sum);
  deliver<outputs, n>(sum, y, first, component);
}

/// Applies the stencil to the cells from `first` to `end`. It takes as many packs at a time as the
/// registers hold, and fewer at the end of the row.
template <int inputs, int outputs, int n = outputs == 1 ? 8 : 4>
void apply_to_row(const RowStencil::Data &stencil, std::ptrdiff_t component, const double *x,
                  const Target &y, std::ptrdiff_t first, std::ptrdiff_t end)
{
  for (; first + n * pack_length <= end; first += n * pack_length)
    apply_to_packs<inputs, outputs, n>(stencil, component, x, y, first);
  if constexpr (n > packs)
    apply_to_row<inputs, outputs, n / 2>(stencil, component, x, y, first, end);
}

template <int dim>
void apply_in(const RowStencil::Data &stencil, std::ptrdiff_t component, std::ptrdiff_t length,
              const double *x, const Target &y)
{
  if (stencil.inputs == 1)
    apply_to_row<1, dim>(stencil, component, x, y, 0, length);
  else if (stencil.outputs == 1)
    apply_to_row<dim, 1>(stencil, component, x, y, 0, length);
  else
    apply_to_row<dim, dim, dim == 3 && packs == 2 ? 2 : 4>(stencil, component, x, y, 0, length);
}

void apply_row(const RowStencil::Data &stencil, const WindowLayout &layout, std::ptrdiff_t length,
               const double *x, const Target &y)
{
  (layout.dim == 2 ? apply_in<2> : apply_in<3>)(stencil, layout.component, length, x, y);
}
} // namespace perideal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perideal
{
HWY_EXPORT(apply_row);

bool RowStencil::suits(const MomentKernel &kernel, int dim)
{
  return std::max(kernel.inputs, kernel.outputs) == dim &&
         (kernel.inputs == kernel.outputs || std::min(kernel.inputs, kernel.outputs) == 1);
}

RowStencil::RowStencil(const MomentKernel &kernel,
                       const std::vector<std::pair<std::uint32_t, double>> &weights)
    : data_{kernel.inputs, kernel.outputs, {}, {}}
{
  for (const auto &[index, weight] : weights) {
    const Bond &bond = (*kernel.family)[index];
    Entry entry{bond.shift, {}, {}};
    std::copy_n(kernel.in(index), kernel.inputs, entry.in.begin());
    std::copy_n(kernel.out(index), kernel.outputs, entry.out.begin());
    if (kernel.outputs == 1)
      entry.in = (weight * entry.out[0]) * entry.in;
    else
      entry.out = (weight * (kernel.inputs == 1 ? entry.in[0] : 1)) * entry.out;
    for (int a = 0; a < 3; ++a)
      data_.centre[a] = data_.centre[a] - entry.out[a] * entry.in;
    data_.entries[axes_of(bond)].push_back(entry);
  }
}

void RowStencil::apply(const WindowLayout &layout, int segments, const double *x,
                       const Target &y) const
{
  HWY_DYNAMIC_DISPATCH(apply_row)(data_, layout, segments * segment_length, x, y);
}
} // namespace perideal
#endif
