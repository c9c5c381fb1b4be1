// The loop over a BondList, for each instruction set. simd-inl.h explains the guard.
#if defined(PERIDEAL_BOND_LIST_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PERIDEAL_BOND_LIST_INL_H
#undef PERIDEAL_BOND_LIST_INL_H
#else
#define PERIDEAL_BOND_LIST_INL_H
#endif

#include "kernels/bond_list.h"
#include "kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace perideal::HWY_NAMESPACE
{
using Weights = std::array<Pack, packs>;

HWY_INLINE Weights load_weights(const double *first)
{
  Weights weights;
  for (int j = 0; j < packs; ++j)
    weights[j] = hn::LoadU(tag, first + j * pack_length);
  return weights;
}

HWY_INLINE Weights times(Weights weights, const double *first)
{
  for (int j = 0; j < packs; ++j)
    weights[j] *= hn::LoadU(tag, first + j * pack_length);
  return weights;
}

/// Calls `sum.add(index in the family, weights)` for each entry of a list, with the weights of the
/// `block_length` lanes from `lane` on.
template <typename Sum>
HWY_INLINE void add_list(Sum &sum, const BondList &list, const Bond *family, int lane)
{
  if (list.weighted != nullptr && list.intact == nullptr)
    for (const WeightedBonds &bonds : *list.weighted)
      sum.add(bonds.bond, load_weights(&list.patterns[bonds.pattern].value[lane]));
  else if (list.weighted != nullptr)
    for (const WeightedBonds &bonds : *list.weighted)
      sum.add(bonds.bond, times(load_weights(&list.patterns[bonds.pattern].value[lane]),
                                &lane_indicators[list.intact[bonds.bond]].value[lane]));
  else if (list.far_weights == nullptr)
    for (const SegmentBonds &bonds : *list.masked)
      sum.add(bonds.bond, load_weights(&lane_indicators[bonds.lanes].value[lane]));
  else
    for (const SegmentBonds &bonds : *list.masked)
      sum.add(bonds.bond, times(load_weights(&lane_indicators[bonds.lanes].value[lane]),
                                list.far_weights + lane + family[bonds.bond].shift));
}

/// Calls `action(number of rows as a type, shift of the first)` for groups that make up a column of
/// `rows` segments. The rows of a group share the loads of a list, and hide each other's latency.
template <int most_rows, typename Action>
HWY_INLINE void for_each_group(const WindowLayout &layout, int rows, const Action &action,
                               std::ptrdiff_t shift = 0)
{
  for (; rows >= most_rows; rows -= most_rows, shift += most_rows * layout.row)
    action(std::integral_constant<int, most_rows>(), shift);
  if constexpr (most_rows > 1)
    for_each_group<most_rows - 1>(layout, rows, action, shift);
}
} // namespace perideal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
