#include "physics/contact/surfaces/overlap_watch.h"

#include "base/text.h"
#include "grid/field_place.h"
#include "grid/field_ranges.h"
#include "physics/contact/surfaces/bins.h"

namespace perideal
{
namespace
{
/// By how much a point and the neighbours to which its bonds are broken have come closer.
double closure_at(const Body &body, const Tile &tile, const Cell &cell, const double *u)
{
  const PointSet &points = body.points();
  Position moment{};
  double lengths = 0;
  double shortening = 0;
  for (const SegmentBonds &listed : body.removed().of(tile, tile.segment_of(cell)))
    if ((listed.broken_lanes() & lane_bit(tile.lane_of(cell))) != 0) {
      const Bond &bond = body.family().bonds()[listed.bond];
      const Position difference =
          difference_between(points, u, points.point_at(cell), points.point_at(cell + bond.offset));
      moment = moment + bond.xi;
      lengths += bond.length;
      shortening -= body.deformation(bond, difference).extension * bond.length;
    }
  return norm(moment) > lengths / 2 ? shortening / norm(moment) : 0;
}

/// The first of the cells that the ranks have found.
std::optional<Cell> first_of(const Body &body, const std::vector<std::optional<Cell>> &found)
{
  const Box cells = cells_of(body.grid());
  double first = HUGE_VAL;
  for (const std::optional<Cell> &cell : found)
    if (cell)
      first = std::min(first, static_cast<double>(cells.index(*cell)));
  first = body.communicator().min(first);
  return first < HUGE_VAL ? std::optional(cells.cell(std::llround(first))) : std::nullopt;
}

/// A point whose crack has closed by more than `depth`, if a sample has one.
std::optional<Cell> closed_crack(const Body &body, const Vector &u, double depth)
{
  constexpr std::size_t samples_in_tile = 16;
  std::vector<std::optional<Cell>> found(body.points().tiles().size());
  body.fields().sweep(u, [&](const Tile &tile) {
    const std::vector<std::uint32_t> &segments = body.removed().segments(tile);
    for (std::size_t i = 0; i < segments.size(); i += 1 + segments.size() / samples_in_tile)
      for (const SegmentBonds &listed : body.removed().of(tile, segments[i]))
        if (listed.broken_lanes() != 0) {
          const Cell cell =
              tile.first_cell_of(segments[i]) + Cell{__builtin_ctz(listed.broken_lanes()), 0, 0};
          if (closure_at(body, tile, cell, values(u)) > depth)
            found[tile.index] = cell;
          break;
        }
  });
  return first_of(body, found);
}

/// A point that has come within a cell of another, if the sample that `seed` picks has one.
std::optional<Cell> crowded_point(const Body &body, const Vector &u, std::uint64_t seed)
{
  // No strain of a solid brings two points this many cells close.
  constexpr double closest = 0.6;
  constexpr double most_samples = 1e5;
  struct Sample
  {
    Position position;
    Cell cell;
  };
  const PointSet &points = body.points();
  const double share = std::min(1. / 16 + 200 / static_cast<double>(points.n_points()),
                                most_samples / static_cast<double>(points.n_points()));
  std::vector<Sample> samples;
  for (const Tile &tile : points.tiles())
    for (std::uint64_t i = 0, place = 0;; ++i) {
      // The steps are random, since regular ones could miss each other in two parts.
      place += static_cast<std::uint64_t>(
          -std::log1p(-scrambled_fraction(scramble(seed + tile.grid_index) + i)) / share);
      if (place + i >= tile.size())
        break;
      const auto point = static_cast<std::uint32_t>(place + i);
      const Cell cell = tile.cell_of(point);
      const Position moved = on_tile(u, tile, points.dim()).at(point, points.dim());
      samples.push_back({1. * cell + (1 / points.grid().spacing) * moved, cell});
    }
  const Bins<Sample> bins(points.communicator().concatenate(samples), points.dim(), closest);
  std::vector<std::optional<Cell>> found;
  for (const Sample &sample : samples) {
    for (const GridFace &mirror : points.mirrors().faces())
      if (mirror.sign * (place_of(mirror, points.grid()) - sample.position[mirror.axis]) <
          closest / 2)
        found.emplace_back(sample.cell);
    bins.for_each_near(
        sample.position, [](std::size_t) { return true; },
        [&](const Sample &other) {
          if (other.cell != sample.cell)
            found.emplace_back(sample.cell);
        });
  }
  return first_of(body, found);
}
} // namespace

void OverlapWatch::inspect(const Vector &u, double t, Remarks &remarks)
{
  if (warnings_ > 0)
    return;
  const double spacing = body_.grid().spacing;
  const double spread = norm(ranges_of(body_.points(), u).spread());
  std::optional<Cell> where = closed_crack(body_, u, std::min(spacing / 4, spread / 10));
  if (!where && spread > spacing) {
    std::uint64_t seed = 0;
    std::memcpy(&seed, &t, sizeof(seed));
    where = crowded_point(body_, u, scramble(seed));
  }
  if (!where)
    return;
  ++warnings_;
  remarks.warnings.push_back(
      concat("at t = ", t, " surfaces have passed into each other, at the point that began at ",
             as_text(centre_of(body_.grid(), *where), body_.dim()),
             ". Set Contact/Enabled = true to keep them apart."));
}
} // namespace perideal
