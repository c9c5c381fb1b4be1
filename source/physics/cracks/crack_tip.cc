#include "physics/cracks/crack_tip.h"

namespace perideal
{
namespace
{
/// The shortest paths from the first of some places to the others, by Dijkstra's method. A path may
/// go from any place to one that is at most a stride away.
struct Paths
{
  Paths(const std::vector<Position> &places, double stride)
      : lengths(places.size(), HUGE_VAL), previous(places.size())
  {
    std::vector<char> is_done(places.size());
    lengths[0] = 0;
    for (std::size_t next = 0; is_done[next] == 0;) {
      const std::size_t from = farthest = next;
      is_done[from] = 1;
      double least = HUGE_VAL;
      for (std::size_t to = 0; to < places.size(); ++to) {
        if (is_done[to] != 0)
          continue;
        if (const Position step = places[to] - places[from];
            dot(step, step) <= stride * stride && lengths[from] + norm(step) < lengths[to]) {
          lengths[to] = lengths[from] + norm(step);
          previous[to] = from;
        }
        if (lengths[to] < least) {
          least = lengths[to];
          next = to;
        }
      }
    }
  }

  /// The last place on the path to `end` that is at least `distance` before it, or else the first.
  std::size_t before(std::size_t end, double distance) const
  {
    std::size_t place = end;
    while (place != 0 && lengths[end] - lengths[place] < distance)
      place = previous[place];
    return place;
  }

  std::vector<double> lengths;
  std::vector<std::size_t> previous;
  std::size_t farthest = 0;
};

/// The middles of the broken bonds that lie ahead of a base, in the same order on any ranks.
std::vector<Position> breaks_ahead(const Body &body, const CrackTip &base, double radius)
{
  const PointSet &points = body.points();
  const Cell centre{static_cast<int>(base.place[0]), static_cast<int>(base.place[1]), 0};
  const Box near = Box::around(centre).grown((static_cast<int>(radius) + 2) * diagonal_step(2));
  std::vector<Position> own;
  points.for_each_tile_meeting(near, [&](const Tile &tile) {
    if (!points.owns(tile))
      return;
    for (const std::uint32_t segment : body.removed().segments(tile)) {
      const Cell first = tile.first_cell_of(segment);
      if (!near.grown({segment_length, 0, 0}).contains(first))
        continue;
      for (const SegmentBonds &bonds : body.removed().of(tile, segment)) {
        const Cell &offset = body.family().bonds()[bonds.bond].offset;
        if (span_of(offset) > 1)
          break;
        for_each_lane(newly_broken_lanes(bonds), [&](int lane) {
          own.push_back(0.5 * (2 * (first + Cell{lane, 0, 0}) + offset));
        });
      }
    }
  });

  // A crack may kink by a right angle at the base, and its band is a cell or two wide.
  constexpr double farthest_behind = 1.5;
  std::vector<Position> middles;
  for (const Position &middle : points.communicator().concatenate(own))
    for (const Reflection &reflection : points.mirrors().reflections())
      if (const Position place = reflection(middle);
          norm(place - base.place) <= radius &&
          dot(place - base.place, base.direction) >= -farthest_behind)
        middles.push_back(place);
  std::sort(middles.begin(), middles.end());
  middles.erase(std::unique(middles.begin(), middles.end()), middles.end());
  return middles;
}
} // namespace

CrackTip find_tip(const Body &body, CrackTip &base)
{
  // All lengths count strides, which are long enough to pass over the steps of the grid. A twig
  // that is shorter than the trail cannot draw the base away from the crack.
  const double stride = std::max(3., body.model().horizon_in_spacings);
  const double radius = 8 * stride;
  const double trail = 4 * stride;
  const double chord = 3 * stride;
  for (;;) {
    std::vector<Position> places = breaks_ahead(body, base, radius);
    places.insert(places.begin(), base.place);
    const Paths paths(places, stride);
    const auto tip_at = [&](std::size_t end) {
      // Near the base, the chord takes in the direction in which the crack came there.
      const std::size_t start = paths.before(end, chord);
      const double rest = std::max(0., chord - paths.lengths[end]);
      const Position along = places[end] - places[start] + rest * base.direction;
      return CrackTip{places[end], unit(along), base.growth + paths.lengths[end]};
    };
    const std::size_t next_base = paths.before(paths.farthest, trail);
    if (paths.lengths[next_base] < 2 * stride)
      return tip_at(paths.farthest);
    base = tip_at(next_base);
    // A crack that runs in a circle would lead the search around for ever.
    if (base.growth > static_cast<double>(body.n_broken_bonds()) * stride)
      return base;
  }
}
} // namespace perideal
