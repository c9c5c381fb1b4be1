#include "kernels/rough_stretches.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/rough_stretches.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace perideal::HWY_NAMESPACE
{
constexpr TagOf<float> rough_tag;
using RoughPack = hn::Vec<TagOf<float>>;
constexpr int rough_lanes = hn::MaxLanes(rough_tag);

/// The least stretch that is reported. Near −1, the root would magnify the rounding without bound.
constexpr float least_stretch = -0.25;

HWY_INLINE auto mask_of(unsigned bits)
{
  const std::array<std::uint8_t, 8> bytes{static_cast<std::uint8_t>(bits),
                                          static_cast<std::uint8_t>(bits >> 8)};
  return hn::LoadMaskBits(rough_tag, bytes.data());
}

/// The highest (1 + s)² − 1, or 2s if s is the linear stretch, of `known` and a row's bonds.
template <int dim, bool linear, bool masked>
HWY_INLINE RoughPack raised_by_row(RoughPack known, const RoughBond *family, const RoughRow &row,
                                   std::size_t range, std::ptrdiff_t component)
{
  const std::uint32_t *const end = row.members + row.starts[range + 1];
  for (int lane = 0; row.lanes >> lane != 0; lane += rough_lanes) {
    std::array<const float *, dim> u;
    std::array<RoughPack, dim> own;
    for (int a = 0; a < dim; ++a) {
      u[a] = row.u + lane + a * component;
      own[a] = hn::LoadU(rough_tag, u[a]);
    }
    own[0] = hn::IfThenElse(mask_of(row.lanes >> lane), own[0], hn::Set(rough_tag, NAN));
    for (const std::uint32_t *member = row.members + row.starts[range]; member != end; ++member) {
      const RoughBond &bond = family[*member];
      RoughPack sum = hn::Zero(rough_tag);
      for (int a = 0; a < dim; ++a) {
        const RoughPack difference = hn::LoadU(rough_tag, u[a] + bond.shift) - own[a];
        const RoughPack twice = hn::Set(rough_tag, bond.twice_offset[a]);
        sum = hn::MulAdd(difference, linear ? twice : twice + difference, sum);
      }
      const RoughPack higher =
          greater(known, sum * hn::Set(rough_tag, bond.inverse_length_squared));
      if constexpr (masked)
        known = hn::IfThenElse(
            mask_of((row.intact[0][*member] | unsigned{row.intact[1][*member]} << 8) >> lane),
            higher, known);
      else
        known = higher;
    }
  }
  return known;
}

template <int dim, bool linear>
double highest_in_rows(const WindowLayout &layout, const RoughBond *family,
                       const std::vector<RoughRow> &rows, std::size_t range)
{
  RoughPack highest = hn::Set(rough_tag, least_stretch * (linear ? 2 : 2 + least_stretch));
  for (const RoughRow &row : rows)
    highest =
        row.intact[0] != nullptr
            ? raised_by_row<dim, linear, true>(highest, family, row, range, layout.component)
            : raised_by_row<dim, linear, false>(highest, family, row, range, layout.component);
  const double growth = hn::GetLane(hn::MaxOfLanes(rough_tag, highest));
  return linear ? growth / 2 : std::sqrt(1 + growth) - 1;
}

double highest_rough(const WindowLayout &layout, const RoughBond *family,
                     const std::vector<RoughRow> &rows, std::size_t range, bool is_linear)
{
  if (is_linear)
    return (layout.dim == 2 ? highest_in_rows<2, true> : highest_in_rows<3, true>)(layout, family,
                                                                                   rows, range);
  return (layout.dim == 2 ? highest_in_rows<2, false> : highest_in_rows<3, false>)(layout, family,
                                                                                   rows, range);
}

Interval deviation_range(const WindowLayout &layout, const Box &box, const float *u,
                         const Position &gradient)
{
  const int width = box.shape()[0];
  const Pack step = hn::Set(tag, gradient[0]);
  Pack highest = hn::Set(tag, -INFINITY);
  Pack deepest = highest;
  const Pack lanes = hn::Iota(tag, 0);
  for (int z = box.lower[2]; z < box.upper[2]; ++z)
    for (int y = box.lower[1]; y < box.upper[1]; ++y) {
      const Cell first{box.lower[0], y, z};
      const float *const row = u + layout.shift(first);
      const Pack start = hn::Set(tag, dot(gradient, 1. * first));
      const auto take = [&](Pack values, Pack places) HWY_ATTR {
        const Pack deviation = values - hn::MulAdd(step, places, start);
        highest = greater(highest, deviation);
        deepest = greater(deepest, hn::Neg(deviation));
      };
      if (width < pack_length)
        for (int i = 0; i < width; ++i)
          take(hn::Set(tag, row[i]), hn::Set(tag, i));
      else
        for (int i = 0; i < width; i += pack_length) {
          const int at = std::min(i, width - int{pack_length}); // the last pack may overlap
          take(hn::PromoteTo(tag, hn::LoadU(hn::Rebind<float, Tag>(), row + at)),
               hn::Set(tag, at) + lanes);
        }
    }
  return {-hn::GetLane(hn::MaxOfLanes(tag, deepest)), hn::GetLane(hn::MaxOfLanes(tag, highest))};
}
} // namespace perideal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perideal
{
HWY_EXPORT(highest_rough);
HWY_EXPORT(deviation_range);

double roughly_highest_stretch(const WindowLayout &layout, const RoughBond *family,
                               const std::vector<RoughRow> &rows, std::size_t range, bool is_linear)
{
  return HWY_DYNAMIC_DISPATCH(highest_rough)(layout, family, rows, range, is_linear);
}

Interval range_about_plane(const WindowLayout &layout, const Box &box, const float *u,
                           const Position &gradient)
{
  return HWY_DYNAMIC_DISPATCH(deviation_range)(layout, box, u, gradient);
}
} // namespace perideal
#endif
