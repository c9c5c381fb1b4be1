#include "physics/cracks/crack_tip.h"

#include "physics/cracks/crack_mesh.h"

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

/// The grown elements that lie ahead of a base, and their mirror images.
std::vector<CrackElement> elements_ahead(const CrackSurface &surface, const CrackTip &base,
                                         double radius)
{
  const Body &body = surface.body();
  const Cell centre{static_cast<int>(base.place[0]), static_cast<int>(base.place[1]), 0};
  const Box near = Box::around(centre).grown((static_cast<int>(radius) + 2) * diagonal_step(2));
  // A crack may kink by a right angle at the base.
  constexpr double farthest_behind = 1.5;
  std::vector<CrackElement> ahead;
  for (const CrackElement &element : CrackMesh(body.grid(), surface.elements(near)).elements)
    for (const Reflection &reflection : body.points().mirrors().reflections())
      if (const Position place = reflection(element.plane.place);
          !element.is_typed && norm(place - base.place) <= radius &&
          dot(place - base.place, base.direction) >= -farthest_behind) {
        ahead.push_back(element);
        ahead.back().plane = {place, reflection.turned(element.plane.normal)};
      }
  return ahead;
}
} // namespace

CrackTip find_tip(const CrackSurface &surface, CrackTip &base)
{
  const Body &body = surface.body();
  // All lengths count strides, which are long enough to pass over the steps of the grid. A twig
  // that is shorter than the trail cannot draw the base away from the crack.
  const double stride = std::max(3., body.model().horizon_in_spacings);
  const double radius = 8 * stride;
  const double trail = 4 * stride;
  const double chord = 3 * stride;
  for (;;) {
    const std::vector<CrackElement> elements = elements_ahead(surface, base, radius);
    std::vector<Position> places{base.place};
    for (const CrackElement &element : elements)
      places.push_back(element.plane.place);
    const Paths paths(places, stride);
    const auto tip_at = [&](std::size_t end) {
      // Near the base, the chord takes in the direction in which the crack came there.
      const std::size_t start = paths.before(end, chord);
      const double rest = std::max(0., chord - paths.lengths[end]);
      const Position along = places[end] - places[start] + rest * base.direction;
      return CrackTip{places[end], unit(along), base.growth + paths.lengths[end]};
    };
    const std::size_t next_base = paths.before(paths.farthest, trail);
    if (paths.lengths[next_base] < 2 * stride) {
      CrackTip tip = tip_at(paths.farthest);
      if (paths.farthest > 0) { // The crack goes on to the far end of its last element.
        const CrackElement &last = elements[paths.farthest - 1];
        const double rest = std::abs(last.plane.normal[last.axis]) / 2;
        tip = {tip.place + rest * tip.direction, tip.direction, tip.growth + rest};
      }
      return tip;
    }
    base = tip_at(next_base);
    // A crack that runs in a circle would lead the search around for ever.
    if (base.growth > static_cast<double>(surface.n_flanks()) * stride)
      return base;
  }
}
} // namespace perideal
