#include "kernels/stretches.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/stretches.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace perideal::HWY_NAMESPACE
{
/// The displacements of `block_length` points of a segment, with NaN in the lanes that are left
/// out.
template <int dim>
HWY_INLINE PackedVectors<dim> load_own(const BondRange &range, int lane, std::ptrdiff_t component)
{
  PackedVectors<dim> own = load_vectors<dim>(range.u + lane, component);
  for (int j = 0; j < packs; ++j)
    own[j][0] =
        hn::IfThenElse(hn::Eq(load_indicator(range.lanes, lane + j * pack_length), hn::Zero(tag)),
                       hn::Set(tag, NAN), own[j][0]);
  return own;
}

/// (1 + s)² of one bond, or 1 + s if s is the linear stretch, at those points, and 0 or NaN where
/// it does not count.
template <int dim, bool masked, bool linear>
HWY_INLINE std::array<Pack, packs> ratios_of(const BondRange &range, std::uint32_t index, int lane,
                                             std::ptrdiff_t component,
                                             const PackedVectors<dim> &own)
{
  const Bond &bond = range.family[index];
  const auto other = load_vectors<dim>(range.u + lane + bond.shift, component);
  std::array<Pack, packs> ratios;
  for (int j = 0; j < packs; ++j) {
    Pack sum = hn::Set(tag, 1);
    for (int a = 0; a < dim; ++a) {
      const Pack difference = other[j][a] - own[j][a];
      const Pack y = hn::Set(tag, bond.xi[a]) + difference;
      if (linear)
        sum = hn::MulAdd(hn::Set(tag, bond.stretch_gauge[a]), difference, sum);
      else
        sum = a == 0 ? y * y : hn::MulAdd(y, y, sum);
    }
    ratios[j] = linear ? sum : sum * hn::Set(tag, bond.inverse_length_squared);
    if (masked)
      ratios[j] *= load_indicator(range.intact[index], lane + j * pack_length);
  }
  return ratios;
}

template <int dim, bool masked, bool linear>
double highest_in_range(const WindowLayout &layout, const BondRange &range)
{
  std::array<Pack, packs> highest;
  highest.fill(hn::Zero(tag));
  for (int lane = 0; lane < segment_length; lane += block_length) {
    const auto own = load_own<dim>(range, lane, layout.component);
    for (const std::uint32_t *member = range.begin; member != range.end; ++member) {
      const auto ratios =
          ratios_of<dim, masked, linear>(range, *member, lane, layout.component, own);
      for (int j = 0; j < packs; ++j)
        highest[j] = greater(highest[j], ratios[j]);
    }
  }
  return hn::GetLane(hn::MaxOfLanes(tag, hn::Max(highest.front(), highest.back())));
}

template <int dim, bool linear>
void find_in_range(const WindowLayout &layout, const BondRange &range, double least,
                   std::vector<SegmentBonds> &found)
{
  for (const std::uint32_t *member = range.begin; member != range.end; ++member) {
    const std::uint32_t index = *member;
    unsigned lanes = 0;
    for (int lane = 0; lane < segment_length; lane += block_length) {
      const auto ratios =
          ratios_of<dim, false, linear>(range, index, lane, layout.component,
                                        load_vectors<dim>(range.u + lane, layout.component));
      for (int j = 0; j < packs; ++j) {
        std::array<std::uint8_t, 8> bits{};
        hn::StoreMaskBits(tag, hn::Ge(ratios[j], hn::Set(tag, least)), bits.data());
        lanes |= bits[0] << (lane + j * pack_length);
      }
    }
    lanes &= range.lanes & (range.intact != nullptr ? range.intact[index] : all_lanes);
    if (lanes != 0)
      found.push_back({index, static_cast<LaneMask>(lanes), 0});
  }
}

template <int dim, bool linear>
double highest_in(const WindowLayout &layout, const BondRange &range)
{
  const double highest = range.intact != nullptr
                             ? highest_in_range<dim, true, linear>(layout, range)
                             : highest_in_range<dim, false, linear>(layout, range);
  return linear ? highest * highest : highest;
}

double highest_ratio(const WindowLayout &layout, const BondRange &range)
{
  if (range.is_linear)
    return (layout.dim == 2 ? highest_in<2, true> : highest_in<3, true>)(layout, range);
  return (layout.dim == 2 ? highest_in<2, false> : highest_in<3, false>)(layout, range);
}

void find_ratios(const WindowLayout &layout, const BondRange &range, double least,
                 std::vector<SegmentBonds> &found)
{
  if (range.is_linear)
    (layout.dim == 2 ? find_in_range<2, true> : find_in_range<3, true>)(layout, range,
                                                                        std::sqrt(least), found);
  else
    (layout.dim == 2 ? find_in_range<2, false> : find_in_range<3, false>)(layout, range, least,
                                                                          found);
}
} // namespace perideal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perideal
{
HWY_EXPORT(highest_ratio);
HWY_EXPORT(find_ratios);

double highest_squared_ratio(const WindowLayout &layout, const BondRange &range)
{
  return HWY_DYNAMIC_DISPATCH(highest_ratio)(layout, range);
}

void find_squared_ratios(const WindowLayout &layout, const BondRange &range, double least,
                         std::vector<SegmentBonds> &found)
{
  HWY_DYNAMIC_DISPATCH(find_ratios)(layout, range, least, found);
}
} // namespace perideal
#endif
