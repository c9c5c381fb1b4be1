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
  if constexpr (lanes > 1)
    if (end < 0)
      return track_run < lanes == 4 ? 1 : lanes / 2 > (run, values, columns, largest);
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

float greatest_and_reset(float *values, std::size_t width)
{
  constexpr hn::CappedTag<float, segment_length> d;
  const auto none = hn::Set(d, -INFINITY);
  auto greatest = none;
  for (std::size_t i = 0; i < width; i += hn::MaxLanes(d)) {
    greatest = hn::Max(greatest, hn::LoadU(d, values + i));
    hn::StoreU(none, d, values + i);
  }
  return hn::GetLane(hn::MaxOfLanes(d, greatest));
}
} // namespace perideal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perideal
{
HWY_EXPORT(track_runs);
HWY_EXPORT(greatest_and_reset);

float track_changes(const PointRun *runs, std::size_t count, const TrackedValues &values,
                    const ColumnChanges &columns)
{
  return HWY_DYNAMIC_DISPATCH(track_runs)(runs, count, values, columns);
}

float take_greatest(float *values, std::size_t width)
{
  return HWY_DYNAMIC_DISPATCH(greatest_and_reset)(values, width);
}
} // namespace perideal
#endif
