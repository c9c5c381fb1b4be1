#include "physics/cracks/crack_area.h"

namespace perideal
{
namespace
{
/// One of `count` directions that cover the circle or the sphere evenly.
Position even_direction(int index, int count, int dim)
{
  const double share = (index + 0.5) / count;
  if (dim == 2)
    return {std::cos(2 * pi * share), std::sin(2 * pi * share), 0};
  const double golden_angle = pi * (3 - std::sqrt(5.));
  const double z = 1 - 2 * share;
  const double radius = std::sqrt(1 - z * z);
  return {radius * std::cos(golden_angle * index), radius * std::sin(golden_angle * index), z};
}
} // namespace

std::vector<CrackArea::Line> CrackArea::lines_of(const Body &body)
{
  // The shell of the long bonds is thick enough to hold many directions, at any horizon.
  constexpr double shortest_share = 0.7;
  constexpr int n_directions = 2000;
  const std::vector<Bond> &family = body.family().bonds();
  std::vector<std::pair<std::uint32_t, Position>> shell;
  for (std::uint32_t index = 0; index < family.size(); ++index)
    if (family[index].length > shortest_share * family.back().length)
      shell.emplace_back(index, unit(family[index].xi));

  // Each direction goes to the bond nearest to it. An area A with the normal n is crossed by
  // A |ξ·n| bonds with the offset ξ, and the mean of |cos| is 2/π on a circle and ½ on a sphere.
  const double mean_cosine = body.dim() == 2 ? 2 / pi : 0.5;
  std::vector<Line> lines(family.size());
  for (int i = 0; i < n_directions; ++i) {
    const Position direction = even_direction(i, n_directions, body.dim());
    const std::uint32_t nearest =
        std::max_element(shell.begin(), shell.end(), [&](const auto &a, const auto &b) {
          return dot(a.second, direction) < dot(b.second, direction);
        })->first;
    const Cell &offset = family[nearest].offset;
    const std::uint32_t opposite = *body.family().find(-1 * offset);
    const double area = 0.5 / (n_directions * mean_cosine * norm(offset));
    lines[nearest] = {lines[nearest].area + area, opposite};
    lines[opposite] = {lines[nearest].area, nearest};
  }
  return lines;
}

double CrackArea::area_in(const Tile &tile) const
{
  const Mask is_body = body_.points().mask(tile.box().grown(body_.layout().reach));
  double sum = 0;
  // For each member of the family, its place in the last list that had it.
  std::vector<std::uint32_t> places(lines_.size());
  for (const std::uint32_t segment : body_.removed().segments(tile)) {
    const RemovedBonds::List &list = body_.removed().of(tile, segment);
    const Cell first = tile.first_cell_of(segment);
    for (std::uint32_t i = 0; i < list.size(); ++i)
      places[list[i].bond] = i;
    for (const SegmentBonds &bonds : list) {
      const Line &line = lines_[bonds.bond];
      if (line.area == 0 || newly_broken_lanes(bonds) == 0)
        continue;
      const std::uint32_t place = places[line.opposite];
      const SegmentBonds behind =
          place < list.size() && list[place].bond == line.opposite ? list[place] : SegmentBonds{};
      const Cell first_behind = first - body_.family().bonds()[bonds.bond].offset;
      for_each_lane(newly_broken_lanes(bonds) & ~behind.broken_lanes(), [&](int lane) {
        // The last point of a chain also stands for the stretch of its line up to the surface.
        const bool is_last =
            !is_body(first_behind + Cell{lane, 0, 0}) || (behind.gap_lanes & lane_bit(lane)) != 0;
        sum += is_last ? 2 * line.area : line.area;
      });
    }
  }
  return sum;
}

double CrackArea::area() const
{
  if (body_.n_broken_bonds() == 0)
    return 0;
  if (lines_.empty()) {
    lines_ = lines_of(body_);
    of_tiles_.resize(body_.points().tiles().size());
  }
  const std::vector<double> cells = body_.points().sum(1, [&](const Tile &tile, double *sum) {
    if (watch_.take_change(tile))
      of_tiles_[tile.index] = area_in(tile);
    *sum = of_tiles_[tile.index];
  });
  return cells[0] * point_volume(body_.grid()) / body_.grid().spacing;
}
} // namespace perideal
