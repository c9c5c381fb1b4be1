#include "kernels/stretches.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/stretches.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace perideal::HWY_NAMESPACE
{
template <typename AnyTag>
HWY_INLINE auto mask_of(AnyTag d, unsigned bits)
{
  const std::array<std::uint8_t, 8> bytes{static_cast<std::uint8_t>(bits),
                                          static_cast<std::uint8_t>(bits >> 8)};
  return hn::LoadMaskBits(d, bytes.data());
}

/// How a precision finds the stretch s of a bond: as a sum over the axes, of a term in a constant
/// of the bond and in η = u_q − u_p. Times scale(), that sum is a value which rises with s.
template <typename Number, bool linear>
struct Formula;

/// Doubles take the value |ξ + η|²/r² = (1 + s)², or 1 + s if s is the linear stretch.
template <bool linear>
struct Formula<double, linear>
{
  static double constant(const Bond *family, const MemberPair &pair, int side, int a)
  {
    const Bond &bond = family[pair.members[side]];
    return linear ? bond.stretch_gauge[a] : bond.xi[a];
  }
  static HWY_INLINE Pack add_term(int a, Pack constant, Pack eta, const Pack &sum)
  {
    if (linear)
      return hn::MulAdd(constant, eta, a == 0 ? hn::Set(tag, 1) : sum);
    const Pack y = constant + eta;
    return a == 0 ? y * y : hn::MulAdd(y, y, sum);
  }
  static double scale(const Bond *family, const MemberPair &pair)
  {
    return linear ? 1 : family[pair.members[0]].inverse_length_squared;
  }
  static double value_at(double s) { return linear ? 1 + s : (1 + s) * (1 + s); }
  static HWY_INLINE Pack stretch_at(Pack value)
  {
    return (linear ? value : hn::Sqrt(value)) - hn::Set(tag, 1);
  }
};

/// Floats would lose a small stretch beside the 1. They take η·(2ξ + η)/r² = (1 + s)² − 1, or 2s.
template <bool linear>
struct Formula<float, linear>
{
  using Floats = hn::Vec<TagOf<float>>;

  static float constant(const Bond *, const MemberPair &pair, int side, int a)
  {
    return static_cast<float>(1 - 2 * side) * pair.twice_offset[a];
  }
  static HWY_INLINE Floats add_term(int a, Floats constant, Floats eta, const Floats &sum)
  {
    const Floats factor = linear ? constant : constant + eta;
    return a == 0 ? eta * factor : hn::MulAdd(eta, factor, sum);
  }
  static float scale(const Bond *, const MemberPair &pair) { return pair.inverse_length_squared; }
  static double value_at(double s) { return s * (linear ? 2 : 2 + s); }
  static HWY_INLINE Floats stretch_at(Floats value)
  {
    const Floats one = hn::Set(TagOf<float>(), 1);
    return value / (one + (linear ? one : hn::Sqrt(one + value)));
  }
};

/// The same member of n pairs, in registers.
template <typename Number, int dim, bool linear, int n>
struct PackedMembers
{
  using Values = hn::Vec<TagOf<Number>>;

  HWY_INLINE PackedMembers(const WindowLayout &layout, const StretchBlock<Number> &block,
                           const PairSweep *sweeps, int side)
      : component(layout.component)
  {
    const int sign = 1 - 2 * side;
    for (int k = 0; k < n; ++k) {
      const MemberPair &pair = *sweeps[k].pair;
      shifts[k] = sign * pair.shift;
      members[k] = pair.members[side];
      for (int a = 0; a < dim; ++a)
        constants[k][a] = hn::Set(TagOf<Number>(),
                                  Formula<Number, linear>::constant(block.family, pair, side, a));
    }
  }

  HWY_INLINE std::array<Values, n> sums_at(const Number *u) const
  {
    std::array<Values, n> sums;
    for (int a = 0; a < dim; ++a, u += component) {
      const Values own = hn::LoadU(TagOf<Number>(), u);
      for (int k = 0; k < n; ++k) {
        const Values difference = hn::LoadU(TagOf<Number>(), u + shifts[k]) - own;
        sums[k] = Formula<Number, linear>::add_term(a, constants[k][a], difference, sums[k]);
      }
    }
    return sums;
  }

  HWY_INLINE unsigned lanes_of(const BlockRow<Number> &row, int k) const
  {
    return row.lanes &
           (row.intact[0][members[k]] | unsigned{row.intact[1][members[k]]} << segment_length);
  }

  std::ptrdiff_t component;
  std::array<std::ptrdiff_t, n> shifts;
  std::array<std::size_t, n> members;
  std::array<std::array<Values, dim>, n> constants;
};

/// Raises `highest` to the values of one member of n sweeps, which have the same rows.
template <typename Number, int dim, bool linear, int n>
HWY_NOINLINE void raise_to_values(const WindowLayout &layout, const StretchBlock<Number> &block,
                                  const PairSweep *sweeps, int side, Number *highest)
{
  constexpr TagOf<Number> d;
  const PackedMembers<Number, dim, linear, n> members(layout, block, sweeps, side);
  std::array<hn::Vec<TagOf<Number>>, n> known;
  for (int k = 0; k < n; ++k)
    known[k] = hn::Set(d, -INFINITY);
  const auto measure = [&](RowMask rows, auto is_masked) HWY_ATTR {
    for (; rows != 0; rows &= rows - 1)
      for (int lane = 0; lane < 2 * segment_length; lane += int{hn::MaxLanes(d)}) {
        const BlockRow<Number> &row = block.rows[__builtin_ctzll(rows)];
        const auto sums = members.sums_at(row.u + lane);
        for (int k = 0; k < n; ++k)
          known[k] = is_masked ? hn::IfThenElse(mask_of(d, members.lanes_of(row, k) >> lane),
                                                greater(known[k], sums[k]), known[k])
                               : greater(known[k], sums[k]);
      }
  };
  measure(sweeps->rows[side] & ~block.masked, std::false_type());
  measure(sweeps->rows[side] & block.masked, std::true_type());
  for (int k = 0; k < n; ++k)
    highest[k] =
        std::max(highest[k], hn::GetLane(hn::MaxOfLanes(d, known[k])) *
                                 Formula<Number, linear>::scale(block.family, *sweeps[k].pair));
}

template <typename Number, int dim, bool linear>
void measure_sweeps(const WindowLayout &layout, const StretchBlock<Number> &block,
                    const PairSweep *sweeps, std::size_t count, Number *highest)
{
  // Sweeps with the same rows share the loop, and the loads of the near ends.
  constexpr std::array together{
      raise_to_values<Number, dim, linear, 1>, raise_to_values<Number, dim, linear, 2>,
      raise_to_values<Number, dim, linear, 3>, raise_to_values<Number, dim, linear, 4>};
  std::fill_n(highest, count, Formula<Number, linear>::value_at(least_measured_stretch));
  for (const int side : {0, 1})
    for (std::size_t i = 0, n = 1; i < count; i += n) {
      const RowMask rows = sweeps[i].rows[side];
      for (n = 1; n < together.size() && i + n < count && sweeps[i + n].rows[side] == rows;)
        ++n;
      if (rows != 0)
        together[n - 1](layout, block, sweeps + i, side, highest + i);
    }
  constexpr TagOf<Number> d;
  for (std::size_t i = 0; i < count; i += hn::MaxLanes(d))
    hn::StoreU(Formula<Number, linear>::stretch_at(hn::LoadU(d, highest + i)), d, highest + i);
}

template <typename Number, int dim, bool linear>
RowMask find_lanes(const WindowLayout &layout, const StretchBlock<Number> &block,
                   const PairSweep &sweep, int side, double least, LanesOfRows &lanes)
{
  constexpr TagOf<Number> d;
  const PackedMembers<Number, dim, linear, 1> member(layout, block, &sweep, side);
  const double least_sum = least > least_measured_stretch
                               ? Formula<Number, linear>::value_at(least) /
                                     Formula<Number, linear>::scale(block.family, *sweep.pair)
                               : -HUGE_VAL;
  const auto threshold = hn::Set(d, static_cast<Number>(least_sum));
  RowMask found = 0;
  for (RowMask rows = sweep.rows[side]; rows != 0; rows &= rows - 1) {
    const int number = __builtin_ctzll(rows);
    const BlockRow<Number> &row = block.rows[number];
    unsigned reaching = 0;
    for (int lane = 0; lane < 2 * segment_length; lane += int{hn::MaxLanes(d)}) {
      std::array<std::uint8_t, 8> bits{};
      hn::StoreMaskBits(d, hn::Ge(member.sums_at(row.u + lane)[0], threshold), bits.data());
      reaching |= (bits[0] | unsigned{bits[1]} << 8) << lane;
    }
    lanes[number] = static_cast<std::uint16_t>(reaching & member.lanes_of(row, 0));
    found |= RowMask{lanes[number] != 0 ? 1U : 0U} << number;
  }
  return found;
}

template <typename Number>
void measure_block(const WindowLayout &layout, const StretchBlock<Number> &block,
                   const PairSweep *sweeps, std::size_t count, Number *highest)
{
  const auto in_2d =
      block.is_linear ? measure_sweeps<Number, 2, true> : measure_sweeps<Number, 2, false>;
  const auto in_3d =
      block.is_linear ? measure_sweeps<Number, 3, true> : measure_sweeps<Number, 3, false>;
  (layout.dim == 2 ? in_2d : in_3d)(layout, block, sweeps, count, highest);
}

template <typename Number>
RowMask find_in_block(const WindowLayout &layout, const StretchBlock<Number> &block,
                      const PairSweep &sweep, int side, double least, LanesOfRows &lanes)
{
  const auto in_2d = block.is_linear ? find_lanes<Number, 2, true> : find_lanes<Number, 2, false>;
  const auto in_3d = block.is_linear ? find_lanes<Number, 3, true> : find_lanes<Number, 3, false>;
  return (layout.dim == 2 ? in_2d : in_3d)(layout, block, sweep, side, least, lanes);
}

constexpr auto &measure_floats = measure_block<float>;
constexpr auto &measure_doubles = measure_block<double>;
constexpr auto &find_in_floats = find_in_block<float>;
constexpr auto &find_in_doubles = find_in_block<double>;

float raise_each(std::size_t count, float travel, const float *rates, float cap, float *bounds)
{
  constexpr TagOf<float> d;
  const auto upwards = hn::Set(d, 0x1p-22F);
  const auto way = hn::Set(d, travel * (1 + 0x1p-20F));
  auto highest = hn::Set(d, -INFINITY);
  for (std::size_t i = 0; i < count; i += hn::MaxLanes(d)) {
    const auto is_within = hn::FirstN(d, count - i);
    const auto bound = hn::LoadU(d, bounds + i);
    const auto rise = hn::MulAdd(hn::Abs(bound), upwards, way * hn::LoadU(d, rates + i));
    const auto raised = hn::Min(bound + rise, hn::Set(d, cap));
    hn::StoreU(hn::IfThenElse(is_within, raised, bound), d, bounds + i);
    highest = hn::IfThenElse(is_within, hn::Max(highest, raised), highest);
  }
  return hn::GetLane(hn::MaxOfLanes(d, highest));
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
HWY_EXPORT(measure_floats);
HWY_EXPORT(measure_doubles);
HWY_EXPORT(find_in_floats);
HWY_EXPORT(find_in_doubles);
HWY_EXPORT(raise_each);
HWY_EXPORT(deviation_range);

template <typename Number>
void measure_stretches(const WindowLayout &layout, const StretchBlock<Number> &block,
                       const PairSweep *sweeps, std::size_t count, Number *highest)
{
  if constexpr (std::is_same_v<Number, float>)
    HWY_DYNAMIC_DISPATCH(measure_floats)(layout, block, sweeps, count, highest);
  else
    HWY_DYNAMIC_DISPATCH(measure_doubles)(layout, block, sweeps, count, highest);
}

template <typename Number>
RowMask find_reaching(const WindowLayout &layout, const StretchBlock<Number> &block,
                      const PairSweep &sweep, int side, double least, LanesOfRows &lanes)
{
  if constexpr (std::is_same_v<Number, float>)
    return HWY_DYNAMIC_DISPATCH(find_in_floats)(layout, block, sweep, side, least, lanes);
  else
    return HWY_DYNAMIC_DISPATCH(find_in_doubles)(layout, block, sweep, side, least, lanes);
}

template decltype(measure_stretches<float>) measure_stretches<float>;
template decltype(measure_stretches<double>) measure_stretches<double>;
template decltype(find_reaching<float>) find_reaching<float>;
template decltype(find_reaching<double>) find_reaching<double>;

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
