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

HWY_INLINE auto mask_of(unsigned bits)
{
  const std::array<std::uint8_t, 8> bytes{static_cast<std::uint8_t>(bits),
                                          static_cast<std::uint8_t>(bits >> 8)};
  return hn::LoadMaskBits(rough_tag, bytes.data());
}

/// The same member of n pairs, in registers. The growth of a bond is r² ((1 + s)² − 1), or 2r²s if
/// s is the linear stretch.
template <int dim, bool linear, int n>
struct RoughMembers
{
  HWY_INLINE RoughMembers(const WindowLayout &layout, const RoughSweep *sweeps, int side)
      : component(layout.component)
  {
    const int sign = 1 - 2 * side;
    for (int k = 0; k < n; ++k) {
      const RoughPair &pair = *sweeps[k].pair;
      shifts[k] = sign * pair.shift;
      members[k] = pair.members[side];
      for (int a = 0; a < dim; ++a)
        twice[k][a] = hn::Set(rough_tag, static_cast<float>(sign) * pair.twice_offset[a]);
    }
  }

  HWY_INLINE std::array<RoughPack, n> growths_at(const float *u) const
  {
    std::array<RoughPack, n> sums;
    for (int a = 0; a < dim; ++a, u += component) {
      const RoughPack own = hn::LoadU(rough_tag, u);
      for (int k = 0; k < n; ++k) {
        const RoughPack difference = hn::LoadU(rough_tag, u + shifts[k]) - own;
        const RoughPack factor = linear ? twice[k][a] : twice[k][a] + difference;
        sums[k] = a == 0 ? difference * factor : hn::MulAdd(difference, factor, sums[k]);
      }
    }
    return sums;
  }

  HWY_INLINE unsigned lanes_of(const RoughRow &row, int k) const
  {
    return row.lanes &
           (row.intact[0][members[k]] | unsigned{row.intact[1][members[k]]} << segment_length);
  }

  std::ptrdiff_t component;
  std::array<std::ptrdiff_t, n> shifts;
  std::array<std::size_t, n> members;
  std::array<std::array<RoughPack, dim>, n> twice;
};

/// Raises `highest` to the growth over r² of one member of n sweeps, which have the same rows.
template <int dim, bool linear, int n>
HWY_NOINLINE void raise_to_growths(const WindowLayout &layout, const RoughBlock &block,
                                   const RoughSweep *sweeps, int side, float *highest)
{
  const RoughMembers<dim, linear, n> members(layout, sweeps, side);
  std::array<RoughPack, n> known;
  for (int k = 0; k < n; ++k)
    known[k] = hn::Set(rough_tag, -INFINITY);
  const auto measure = [&](RowMask rows, auto is_masked) HWY_ATTR {
    for (; rows != 0; rows &= rows - 1)
      for (int lane = 0; lane < 2 * segment_length; lane += rough_lanes) {
        const RoughRow &row = block.rows[__builtin_ctzll(rows)];
        const std::array<RoughPack, n> growths = members.growths_at(row.u + lane);
        for (int k = 0; k < n; ++k)
          known[k] = is_masked ? hn::IfThenElse(mask_of(members.lanes_of(row, k) >> lane),
                                                greater(known[k], growths[k]), known[k])
                               : greater(known[k], growths[k]);
      }
  };
  measure(sweeps->rows[side] & ~block.masked, std::false_type());
  measure(sweeps->rows[side] & block.masked, std::true_type());
  for (int k = 0; k < n; ++k)
    highest[k] = std::max(highest[k], hn::GetLane(hn::MaxOfLanes(rough_tag, known[k])) *
                                          sweeps[k].pair->inverse_length_squared);
}

template <int dim, bool linear>
void measure_sweeps(const WindowLayout &layout, const RoughBlock &block, const RoughSweep *sweeps,
                    std::size_t count, float *highest)
{
  // Sweeps with the same rows share the loop, and the loads of the near ends.
  constexpr std::array together{raise_to_growths<dim, linear, 1>, raise_to_growths<dim, linear, 2>,
                                raise_to_growths<dim, linear, 3>, raise_to_growths<dim, linear, 4>};
  std::fill_n(highest, count, least_rough_stretch * (linear ? 2 : 2 + least_rough_stretch));
  for (const int side : {0, 1})
    for (std::size_t i = 0, n = 1; i < count; i += n) {
      const RowMask rows = sweeps[i].rows[side];
      for (n = 1; n < together.size() && i + n < count && sweeps[i + n].rows[side] == rows;)
        ++n;
      if (rows != 0)
        together[n - 1](layout, block, sweeps + i, side, highest + i);
    }
  const RoughPack one = hn::Set(rough_tag, 1);
  for (std::size_t i = 0; i < count; i += rough_lanes) {
    const RoughPack growth = hn::LoadU(rough_tag, highest + i);
    hn::StoreU(growth / (one + (linear ? one : hn::Sqrt(one + growth))), rough_tag, highest + i);
  }
}

template <int dim, bool linear>
RowMask find_lanes(const WindowLayout &layout, const RoughBlock &block, const RoughSweep &sweep,
                   int side, double least, LanesOfRows &lanes)
{
  const RoughMembers<dim, linear, 1> member(layout, &sweep, side);
  const Cell &offset = sweep.pair->offset;
  const double growth = least > least_rough_stretch
                            ? least * (linear ? 2 : 2 + least) * dot(offset, offset)
                            : -HUGE_VAL;
  const RoughPack threshold = hn::Set(rough_tag, static_cast<float>(growth));
  RowMask found = 0;
  for (RowMask rows = sweep.rows[side]; rows != 0; rows &= rows - 1) {
    const int number = __builtin_ctzll(rows);
    const RoughRow &row = block.rows[number];
    unsigned reaching = 0;
    for (int lane = 0; lane < 2 * segment_length; lane += rough_lanes) {
      std::array<std::uint8_t, 8> bits{};
      hn::StoreMaskBits(rough_tag, hn::Ge(member.growths_at(row.u + lane)[0], threshold),
                        bits.data());
      reaching |= (bits[0] | unsigned{bits[1]} << 8) << lane;
    }
    lanes[number] = static_cast<std::uint16_t>(reaching & member.lanes_of(row, 0));
    found |= RowMask{lanes[number] != 0 ? 1U : 0U} << number;
  }
  return found;
}

void measure_block(const WindowLayout &layout, const RoughBlock &block, const RoughSweep *sweeps,
                   std::size_t count, float *highest)
{
  const auto in_2d = block.is_linear ? measure_sweeps<2, true> : measure_sweeps<2, false>;
  const auto in_3d = block.is_linear ? measure_sweeps<3, true> : measure_sweeps<3, false>;
  (layout.dim == 2 ? in_2d : in_3d)(layout, block, sweeps, count, highest);
}

RowMask find_in_block(const WindowLayout &layout, const RoughBlock &block, const RoughSweep &sweep,
                      int side, double least, LanesOfRows &lanes)
{
  const auto in_2d = block.is_linear ? find_lanes<2, true> : find_lanes<2, false>;
  const auto in_3d = block.is_linear ? find_lanes<3, true> : find_lanes<3, false>;
  return (layout.dim == 2 ? in_2d : in_3d)(layout, block, sweep, side, least, lanes);
}

float raise_each(std::size_t count, float travel, const float *rates, float cap, float *bounds)
{
  const RoughPack upwards = hn::Set(rough_tag, 0x1p-22F);
  const RoughPack way = hn::Set(rough_tag, travel * (1 + 0x1p-20F));
  RoughPack highest = hn::Set(rough_tag, -INFINITY);
  for (std::size_t i = 0; i < count; i += rough_lanes) {
    const auto is_within = hn::FirstN(rough_tag, count - i);
    const RoughPack bound = hn::LoadU(rough_tag, bounds + i);
    const RoughPack rise =
        hn::MulAdd(hn::Abs(bound), upwards, way * hn::LoadU(rough_tag, rates + i));
    const RoughPack raised = hn::Min(bound + rise, hn::Set(rough_tag, cap));
    hn::StoreU(hn::IfThenElse(is_within, raised, bound), rough_tag, bounds + i);
    highest = hn::IfThenElse(is_within, hn::Max(highest, raised), highest);
  }
  return hn::GetLane(hn::MaxOfLanes(rough_tag, highest));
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
HWY_EXPORT(measure_block);
HWY_EXPORT(find_in_block);
HWY_EXPORT(raise_each);
HWY_EXPORT(deviation_range);

void measure_roughly(const WindowLayout &layout, const RoughBlock &block, const RoughSweep *sweeps,
                     std::size_t count, float *highest)
{
  HWY_DYNAMIC_DISPATCH(measure_block)(layout, block, sweeps, count, highest);
}

RowMask find_reaching(const WindowLayout &layout, const RoughBlock &block, const RoughSweep &sweep,
                      int side, double least, LanesOfRows &lanes)
{
  return HWY_DYNAMIC_DISPATCH(find_in_block)(layout, block, sweep, side, least, lanes);
}

float raise_by_travel(std::size_t count, float travel, const float *rates, float cap, float *bounds)
{
  return HWY_DYNAMIC_DISPATCH(raise_each)(count, travel, rates, cap, bounds);
}

Interval range_about_plane(const WindowLayout &layout, const Box &box, const float *u,
                           const Position &gradient)
{
  return HWY_DYNAMIC_DISPATCH(deviation_range)(layout, box, u, gradient);
}
} // namespace perideal
#endif
