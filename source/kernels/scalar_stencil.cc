#include "kernels/scalar_stencil.h"

#include <map>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/scalar_stencil.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace perideal::HWY_NAMESPACE
{
using Groups = std::vector<RowGroup>;

/// A scalar stencil whose bonds go at most `reach` cells along x.
template <int reach>
struct ScalarRows
{
  /// A row is worked on in pieces of at most `longest` cells, with a margin at both ends.
  static constexpr int longest = 256;
  static constexpr int margin = reach <= 4 && pack_length <= 4 ? 4 : segment_length;
  static constexpr std::ptrdiff_t stride = odd_lines(longest + 2 * margin);

  /// The first stage on n packs. It writes the partial sum of each distance, `stride` apart.
  template <int n>
  static HWY_INLINE void sum_across(const Groups &groups, const double *x, double *partial)
  {
    auto sums = zero_vectors<n, reach + 1>();
    for (const RowGroup &group : groups) {
      std::array<Pack, n> rows;
      for (int j = 0; j < n; ++j)
        rows[j] = hn::LoadU(tag, x + group.rows[0] + j * pack_length);
      for (auto row = group.rows.begin() + 1; row != group.rows.end(); ++row)
        for (int j = 0; j < n; ++j)
          rows[j] += hn::LoadU(tag, x + *row + j * pack_length);
      for (int k = 0; k <= reach; ++k)
        for (int j = 0; j < n; ++j)
          sums[k][j] = hn::MulAdd(hn::Set(tag, group.weights[k]), rows[j], sums[k][j]);
    }
    for (int k = 0; k <= reach; ++k)
      for (int j = 0; j < n; ++j)
        hn::Store(sums[k][j], tag, partial + k * stride + j * pack_length);
  }

  static HWY_INLINE void on_piece(const Groups &groups, int length, const double *x, Target y)
  {
    // As many packs go at once as the registers hold.
    constexpr int wide = reach <= 3 ? 3 : 2;
    alignas(64) std::array<double, (reach + 1) * stride> storage;
    double *const partial = storage.data() + margin;
    std::ptrdiff_t i = -margin;
    for (; i + wide * pack_length <= length + margin; i += wide * pack_length)
      sum_across<wide>(groups, x + i, partial + i);
    for (; i < length + margin; i += pack_length)
      sum_across<1>(groups, x + i, partial + i);
    for (i = 0; i < length; i += pack_length) {
      Pack sum = hn::Load(tag, partial + i);
      for (int k = 1; k <= reach; ++k)
        sum += hn::LoadU(tag, partial + k * stride + i - k) +
               hn::LoadU(tag, partial + k * stride + i + k);
      deliver(sum, y, i);
    }
  }

  static void apply(const WindowLayout &layout, const Groups &groups, const Cell &shape,
                    const double *x, const Target &y)
  {
    const int length = round_up(shape[0], segment_length);
    for (int k = 0; k < shape[2]; ++k)
      for (int i = 0; i < length; i += longest)
        for (int j = 0; j < shape[1]; ++j) {
          const std::ptrdiff_t shift = layout.shift({i, j, k});
          on_piece(groups, std::min(longest, length - i), x + shift, y + shift);
        }
  }
};

void apply_scalar_stencil(const WindowLayout &layout, const Groups &groups, const Cell &shape,
                          const double *x, const Target &y)
{
  const auto apply = layout.reach[0] <= 2   ? ScalarRows<2>::apply
                     : layout.reach[0] == 3 ? ScalarRows<3>::apply
                     : layout.reach[0] == 4 ? ScalarRows<4>::apply
                                            : ScalarRows<RowGroup::most_reach>::apply;
  apply(layout, groups, shape, x, y);
}
} // namespace perideal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perideal
{
HWY_EXPORT(apply_scalar_stencil);

Convolution scalar_stencil(const WindowLayout &layout, const MomentKernel &kernel,
                           const BondWeights &weights)
{
  if (!kernel.has_special_stencil || kernel.inputs * kernel.outputs != 1 ||
      layout.reach[0] > RowGroup::most_reach)
    return nullptr;
  using Weights = decltype(RowGroup::weights);
  // The weights of each row, ahead along x and behind.
  std::map<std::ptrdiff_t, std::array<Weights, 2>> rows;
  for (const auto &[index, weight] : weights) {
    const Bond &bond = (*kernel.family)[index];
    const int along = bond.offset[0];
    for (const int side : {0, 1})
      if (side == 0 ? along >= 0 : along <= 0)
        rows[bond.shift - along][side][std::abs(along)] =
            weight * kernel.in(index)[0] * kernel.out(index)[0];
  }
  std::map<Weights, std::vector<std::ptrdiff_t>> alike;
  for (const auto &[shift, sides] : rows) {
    if (sides[0] != sides[1])
      return nullptr;
    alike[sides[0]].push_back(shift);
  }
  std::vector<RowGroup> groups;
  groups.reserve(alike.size());
  for (const auto &[common, shifts] : alike)
    groups.push_back({common, shifts});
  return [layout, groups](const Cell &shape, const Operand &x, const Target &y) {
    HWY_DYNAMIC_DISPATCH(apply_scalar_stencil)(layout, groups, shape, x.exact, y);
  };
}
} // namespace perideal
#endif
