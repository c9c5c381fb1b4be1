// What the SIMD kernels share. Highway compiles each kernel file once for every instruction set, so
// this header has a guard that lets it in once for each.
#if defined(PERIDEAL_SIMD_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PERIDEAL_SIMD_INL_H
#undef PERIDEAL_SIMD_INL_H
#else
#define PERIDEAL_SIMD_INL_H
#endif

#include "kernels/lanes.h"

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace perideal::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<double, segment_length>;
using Pack = hn::Vec<Tag>;
constexpr Tag tag;
constexpr std::ptrdiff_t pack_length = hn::MaxLanes(tag);

/// Kernels work on this many packs at once, to share the loads of a bond's constants.
constexpr int packs = pack_length == segment_length ? 1 : 2;
constexpr int block_length = packs * pack_length;

/// A vector with `dim` components at each cell of n consecutive packs, indexed [pack][component].
template <std::size_t dim, std::size_t n = packs>
using PackedVectors = std::array<std::array<Pack, dim>, n>;

template <int dim, int n = packs>
HWY_INLINE PackedVectors<dim, n> load_vectors(const double *cell, std::ptrdiff_t component)
{
  PackedVectors<dim, n> vectors;
  for (int j = 0; j < n; ++j)
    for (int a = 0; a < dim; ++a)
      vectors[j][a] = hn::LoadU(tag, cell + a * component + j * pack_length);
  return vectors;
}

template <std::size_t dim, std::size_t n>
HWY_INLINE void store_vectors(const PackedVectors<dim, n> &vectors, double *cell,
                              std::ptrdiff_t component)
{
  for (std::size_t j = 0; j < n; ++j)
    for (std::size_t a = 0; a < dim; ++a)
      hn::StoreU(vectors[j][a], tag, cell + a * component + j * pack_length);
}

HWY_INLINE Pack load_indicator(LaneMask lanes, std::ptrdiff_t first_lane)
{
  return hn::Load(tag, &lane_indicators[lanes].value[first_lane]);
}

/// The greater of two values in each lane, or `known` where `candidate` is NaN.
HWY_INLINE Pack greater(Pack known, Pack candidate)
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
