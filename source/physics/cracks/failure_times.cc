#include "physics/cracks/failure_times.h"

#include <perideal/base/errors.h>

namespace perideal
{
namespace
{
/// A point that has lost a bond, in a checkpoint.
struct FailedPoint
{
  using Number = double;

  /// The point's number in its tile.
  double point;
  double time;
};
} // namespace

double &FailureTimes::time_of(const Tile &tile, std::uint32_t point)
{
  times_[tile.index].resize(tile.size(), never);
  return times_[tile.index][point];
}

void FailureTimes::note(double t)
{
  body_.points().for_each_tile([&](const Tile &tile) {
    if (!watch_.take_change(tile))
      return;
    for (const std::uint32_t segment : body_.removed().segments(tile)) {
      LaneMask failed = 0;
      for (const SegmentBonds &bonds : body_.removed().of(tile, segment))
        failed |= newly_broken_lanes(bonds);
      if (failed == 0)
        continue;
      // The points of a segment have consecutive numbers.
      const LaneMask lanes = tile.lanes(segment);
      std::uint32_t point =
          tile.point_at(tile.first_cell_of(segment) + Cell{__builtin_ctz(lanes), 0, 0});
      for_each_lane(lanes, [&](int lane) {
        if (double &time = time_of(tile, point++); time == never && (failed & lane_bit(lane)) != 0)
          time = t;
      });
    }
  });
}

NamedField FailureTimes::field() const
{
  const auto fill = [this](const Tile &tile, double *out) {
    std::fill_n(out, tile.size(), never);
    std::copy(times_[tile.index].begin(), times_[tile.index].end(), out);
  };
  NamedField named{field_name, {field_name}, NamedField::Kind::scalar, fill};
  named.is_optional = true;
  named.is_event_time = true;
  return named;
}

void FailureTimes::add_state(StateTable &table)
{
  const auto save = [this](const Tile &tile) {
    std::vector<FailedPoint> rows;
    for (std::size_t point = 0; point < times_[tile.index].size(); ++point)
      if (const double time = times_[tile.index][point]; time != never)
        rows.push_back({static_cast<double>(point), time});
    return rows;
  };
  const auto load = [this](const Tile &tile, const std::vector<FailedPoint> &rows) {
    for (const FailedPoint &row : rows) {
      if (!(row.point >= 0 && row.point < tile.size()))
        throw RunError("it lists a failed point that the body does not have");
      time_of(tile, static_cast<std::uint32_t>(row.point)) = row.time;
    }
  };
  table.add_list<FailedPoint>("failed_point", save, load);
}
} // namespace perideal
