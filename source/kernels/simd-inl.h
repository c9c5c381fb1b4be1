// What the SIMD kernels share. Highway compiles each kernel file once for every instruction set, so
// this header has a guard that lets it in once for each.
#if defined(PERIDEAL_SIMD_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PERIDEAL_SIMD_INL_H
#undef PERIDEAL_SIMD_INL_H
#else
#define PERIDEAL_SIMD_INL_H
#endif

#include "kernels/bond_list.h"
#include "kernels/coefficient.h"

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace perideal::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

/// A pack holds at most one cache line, which is a segment of doubles or two of floats.
template <typename Number>
using TagOf = hn::CappedTag<Number, segment_length * sizeof(double) / sizeof(Number)>;
using Tag = TagOf<double>;
using Pack = hn::Vec<Tag>;
constexpr Tag tag;
constexpr std::ptrdiff_t pack_length = hn::MaxLanes(tag);

/// Kernels work on this many packs at once, to share the loads of a bond's constants.
constexpr int packs = pack_length == segment_length ? 1 : 2;
constexpr int block_length = packs * pack_length;

/// A vector with `dim` components at each cell of n consecutive packs, indexed [pack][component].
template <std::size_t dim, std::size_t n = packs>
using PackedVectors = std::array<std::array<Pack, dim>, n>;

template <std::size_t size, std::size_t n = packs>
HWY_INLINE PackedVectors<size, n> zero_vectors()
{
  PackedVectors<size, n> vectors;
  for (auto &vector : vectors)
    vector.fill(hn::Zero(tag));
  return vectors;
}

template <int dim, int n = packs>
HWY_INLINE PackedVectors<dim, n> load_vectors(const double *cell, std::ptrdiff_t component)
{
  PackedVectors<dim, n> vectors;
  for (int j = 0; j < n; ++j)
    for (int a = 0; a < dim; ++a)
      vectors[j][a] = hn::LoadU(tag, cell + a * component + j * pack_length);
  return vectors;
}

template <typename Number>
HWY_INLINE auto broadcast(const Coefficient &coefficient)
{
  if constexpr (std::is_same_v<Number, float>)
    return hn::Set(TagOf<float>(), coefficient.rounded);
  else
    return hn::Set(tag, coefficient.exact);
}

template <typename Number>
HWY_INLINE Pack broadcast(const Centre &centre)
{
  return hn::Set(tag, std::is_same_v<Number, float> ? centre.rounded : centre.exact);
}

/// A pack of either precision makes this many packs of doubles.
template <typename Number>
constexpr int packs_in = hn::MaxLanes(TagOf<Number>()) / pack_length;

/// One of those packs of doubles.
template <typename Values>
HWY_INLINE Pack widened(Values values, [[maybe_unused]] int part)
{
  if constexpr (std::is_same_v<Values, Pack>)
    return values;
  else {
#if HWY_TARGET == HWY_SCALAR
    return hn::PromoteTo(tag, values);
#else
    constexpr hn::Half<TagOf<float>> half;
    return hn::PromoteTo(tag,
                         part == 0 ? hn::LowerHalf(half, values) : hn::UpperHalf(half, values));
#endif
  }
}

/// Writes a pack of sums to a target, `shift` places after its cell.
HWY_INLINE void deliver(Pack sum, const Target &target, std::ptrdiff_t shift)
{
  double *const place = target.cell + shift;
  hn::StoreU(hn::MulAdd(hn::Set(tag, target.factor), sum,
                        target.adds ? hn::LoadU(tag, place) : hn::Zero(tag)),
             tag, place);
}

/// Writes sums to a target, starting `lane` cells after its first. `component` is the stride
/// between the components of the target's window.
template <std::size_t size, std::size_t n = packs>
HWY_INLINE void deliver(const PackedVectors<size, n> &sums, const Target &target,
                        std::ptrdiff_t lane, std::ptrdiff_t component)
{
  for (std::size_t j = 0; j < n; ++j)
    for (std::size_t a = 0; a < size; ++a)
      deliver(sums[j][a], target, lane + a * component + j * pack_length);
}

HWY_INLINE Pack load_indicator(LaneMask lanes, std::ptrdiff_t first_lane)
{
  return hn::Load(tag, &lane_indicators[lanes].value[first_lane]);
}

/// The greater of two values in each lane, or `known` where `candidate` is NaN.
template <typename Values>
HWY_INLINE Values greater(Values known, Values candidate)
{
#if HWY_ARCH_X86 && HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128
  return hn::Max(candidate, known); // the instruction gives its second operand if either is NaN
#else
  return hn::IfThenElse(hn::Gt(candidate, known), candidate, known);
#endif
}
} // namespace perideal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
