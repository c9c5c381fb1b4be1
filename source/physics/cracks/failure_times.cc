#include "physics/cracks/failure_times.h"

#include "model/connectivity.h"
#include "physics/cracks/failing_tiles.h"

#include <perideal/base/errors.h>

namespace perideal
{
namespace
{
/// A point that has failed, in a checkpoint.
struct FailedPoint
{
  using Number = double;

  /// The point's number in its tile.
  double point;
  double time;
};
} // namespace

void FailureTimes::note(const Tile &tile, std::uint32_t point, double t)
{
  std::vector<double> &times = tiles_[tile.index].times;
  times.resize(tile.size(), never);
  if (times[point] == never)
    times[point] = t;
}

void FailureTimes::note_broken(const Tile &tile, std::size_t members, double t)
{
  std::vector<LaneMask> &noted = tiles_[tile.index].noted;
  noted.resize(tile.n_segments());
  for (const std::uint32_t segment : body_.removed().segments(tile)) {
    if (noted[segment] == tile.lanes(segment))
      continue;
    LaneMask failed = 0;
    for (const SegmentBonds &bonds : body_.removed().of(tile, segment)) {
      if (bonds.bond >= members)
        break;
      failed |= newly_broken_lanes(bonds);
    }
    for_each_lane(failed & ~noted[segment], [&](int lane) {
      note(tile, tile.point_at(tile.first_cell_of(segment) + Cell{lane, 0, 0}), t);
    });
    noted[segment] |= failed;
  }
}

void FailureTimes::note(double t)
{
  const bool of_links = event_ == Event::parted_link;
  const std::size_t members = of_links ? n_links(body_) : body_.family().bonds().size();
  for_each_failing_tile(body_, watch_, [&](const Tile &tile, bool has_broken) {
    if (has_broken)
      note_broken(tile, members, t);
    if (of_links)
      for (const SoftenedBond &softened : body_.softened().of(tile))
        if (softened.bond < members && is_parted(softened.share))
          note(tile, softened.point, t);
  });
}

NamedField FailureTimes::field() const
{
  const auto fill = [this](const Tile &tile, double *out) {
    for (std::uint32_t point = 0; point < tile.size(); ++point)
      out[point] = of(tile, point);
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
    for (std::uint32_t point = 0; point < tiles_[tile.index].times.size(); ++point)
      if (const double time = of(tile, point); time != never)
        rows.push_back({static_cast<double>(point), time});
    return rows;
  };
  const auto load = [this](const Tile &tile, const std::vector<FailedPoint> &rows) {
    for (const FailedPoint &row : rows) {
      if (!(row.point >= 0 && row.point < tile.size()))
        throw RunError("it lists a failed point that the body does not have");
      note(tile, static_cast<std::uint32_t>(row.point), row.time);
    }
  };
  table.add_list<FailedPoint>(event_ == Event::broken_bond ? "failed_point" : "parted_point", save,
                              load);
}
} // namespace perideal
