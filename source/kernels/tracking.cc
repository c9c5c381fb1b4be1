#include "kernels/tracking.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/tracking.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

#include <hwy/cache_control.h>

HWY_BEFORE_NAMESPACE();
namespace perideal::HWY_NAMESPACE
{
/// Loads a pack of floats from doubles, less a reference and times a scale.
template <typename AnyTag>
HWY_INLINE auto load_rounded(AnyTag d, const double *now, double reference, double scale)
{
  if constexpr (hn::MaxLanes(d) == 1)
    return hn::Set(d, static_cast<float>((*now - reference) * scale));
  else {
    constexpr hn::Half<AnyTag> half;
    constexpr hn::Rebind<double, decltype(half)> wide;
    const auto part = [&](const double *first) HWY_ATTR {
      return hn::DemoteTo(half, (hn::LoadU(wide, first) - hn::Set(wide, reference)) *
                                    hn::Set(wide, scale));
    };
    return Combine(d, part(now + hn::MaxLanes(half)), part(now));
  }
}

/// Tracks a run with the widest pack that fits into it. The last pack overlaps the one before.
/// Returns the pack `largest`, raised to the magnitudes that it has written.
template <std::size_t most_lanes, typename Largest>
HWY_INLINE Largest track_run(const PointRun run, const TrackedValues values,
                             const ColumnChanges columns, Largest largest)
{
  constexpr std::ptrdiff_t lookahead = 384;
  constexpr hn::CappedTag<float, most_lanes> d;
  constexpr std::ptrdiff_t lanes = hn::MaxLanes(d);
  const std::ptrdiff_t end = run.length - lanes;
  // A pack is made of two halves, and two floats are not worth that.
  constexpr std::size_t fewer = lanes > 4 ? lanes / 2 : 1;
  if constexpr (lanes > 1)
    if (end < 0)
      return track_run<fewer>(run, values, columns, largest);
  const double *const now = values.now + run.first;
  float *const last = values.last + run.first;
  float *const falls = columns.falls + run.column;
  float *const rises = columns.rises + run.column;
  auto of_run = hn::Zero(d);
  const auto track = [&](std::ptrdiff_t i, auto old) HWY_ATTR {
    hwy::Prefetch(now + i + lookahead);
    hwy::Prefetch(now + i + lookahead + lanes / 2);
    hwy::Prefetch(last + i + 2 * lookahead);
    const auto value = hn::IfThenElse(
        hn::Eq(old, old), load_rounded(d, now + i, values.reference, values.scale), old);
    hn::StoreU(greater(hn::LoadU(d, falls + i), old - value), d, falls + i);
    hn::StoreU(greater(hn::LoadU(d, rises + i), value - old), d, rises + i);
    hn::StoreU(value, d, last + i);
    of_run = greater(of_run, hn::Abs(value));
  };
  const auto old_at_end = hn::LoadU(d, last + end);
  for (std::ptrdiff_t i = 0; i < end; i += lanes)
    track(i, hn::LoadU(d, last + i));
  track(end, old_at_end);
  if constexpr (std::is_same_v<Largest, decltype(of_run)>)
    return hn::Max(largest, of_run);
  else
    return hn::Max(largest, hn::Set(TagOf<float>(), hn::GetLane(hn::MaxOfLanes(d, of_run))));
}

float track_runs(const PointRun *runs, std::size_t count, const TrackedValues &values,
                 const ColumnChanges &columns)
{
  constexpr TagOf<float> d;
  auto largest = hn::Zero(d);
  for (std::size_t r = 0; r < count; ++r)
    largest = track_run<hn::MaxLanes(d)>(runs[r], values, columns, largest);
  return hn::GetLane(hn::MaxOfLanes(d, largest));
}

void greatest_and_reset(std::size_t count, std::size_t width, float *columns, float *greatest,
                        std::size_t stride)
{
  constexpr hn::CappedTag<float, segment_length> d;
  const auto none = hn::Set(d, -INFINITY);
  for (std::size_t part = 0; part < count; ++part, columns += width) {
    auto highest = none;
    for (std::size_t i = 0; i < width; i += hn::MaxLanes(d)) {
      highest = hn::Max(highest, hn::LoadU(d, columns + i));
      hn::StoreU(none, d, columns + i);
    }
    greatest[part * stride] = hn::GetLane(hn::MaxOfLanes(d, highest));
  }
}

double widest_of_two(const float *all, const float *own, const std::uint32_t *neighbours,
                     const std::array<std::uint32_t, 3> &starts)
{
  constexpr hn::CappedTag<float, first_rise> d;
  double squared = 0;
  for (std::size_t half = 0; half < 2; ++half, own += n_changes) {
    std::array<float, first_rise> widths{};
    for (std::size_t a = 0; a < first_rise; a += hn::MaxLanes(d)) {
      auto fall = hn::Set(d, -INFINITY);
      auto rise = fall;
      for (std::uint32_t i = starts[half]; i < starts[half + 1]; ++i) {
        fall = greater(fall, hn::LoadU(d, all + neighbours[i] * n_changes + a));
        rise = greater(rise, hn::LoadU(d, all + neighbours[i] * n_changes + first_rise + a));
      }
      hn::StoreU(greater(greater(hn::Zero(d), rise + hn::LoadU(d, own + a)),
                         fall + hn::LoadU(d, own + first_rise + a)),
                 d, &widths[a]);
    }
    const Position width{widths[0], widths[1], widths[2]};
    squared = std::max(squared, dot(width, width));
  }
  return std::sqrt(squared);
}
} // namespace perideal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perideal
{
HWY_EXPORT(track_runs);
HWY_EXPORT(greatest_and_reset);
HWY_EXPORT(widest_of_two);

float track_changes(const PointRun *runs, std::size_t count, const TrackedValues &values,
                    const ColumnChanges &columns)
{
  return HWY_DYNAMIC_DISPATCH(track_runs)(runs, count, values, columns);
}

void take_greatest(std::size_t count, std::size_t width, float *columns, float *greatest,
                   std::size_t stride)
{
  HWY_DYNAMIC_DISPATCH(greatest_and_reset)(count, width, columns, greatest, stride);
}

double widest_change(const float *all, const float *own, const std::uint32_t *neighbours,
                     const std::array<std::uint32_t, 3> &starts)
{
  return HWY_DYNAMIC_DISPATCH(widest_of_two)(all, own, neighbours, starts);
}
} // namespace perideal
#endif
