#include "io/tables/probes.h"

#include "base/text.h"

#include <perideal/base/errors.h>

namespace perideal
{
namespace
{
/// The greatest distance from a probe to its point, in spacings. A position on a curved surface can
/// be nearly this far from every point.
constexpr double farthest = 1.5;

/// The cell of the body point nearest to `x`. A tie goes to the first in the grid's order.
Cell nearest_point(const PointSet &points, const Position &x)
{
  const Grid &grid = points.grid();
  const Position margin = (farthest * grid.spacing) * diagonal_step(grid.dimension);
  const Box box = cells_between(grid, x - margin, x + margin);
  const Mask known = points.mask(box);
  const std::vector<std::int64_t> body =
      points.communicator().sum(std::vector<std::int64_t>(known.body.begin(), known.body.end()));
  std::optional<Cell> nearest;
  double least = farthest;
  for_each_cell(box, [&](const Cell &cell) {
    const double distance = norm(1. * cell - in_cells(grid, x));
    if (body[box.index(cell)] > 0 && distance < least - geometric_tolerance) {
      nearest = cell;
      least = distance;
    }
  });
  if (!nearest)
    throw InputError("Output/Probes",
                     "the probe at " + as_text(x, grid.dimension) + " lies outside the body.");
  return *nearest;
}
} // namespace

Probes::Probes(const PointSet &points, const std::vector<Position> &positions) : points_(points)
{
  for (const Position &x : positions)
    cells_.push_back(nearest_point(points, x));
}

std::vector<std::string> Probes::column_names() const
{
  std::vector<std::string> names;
  for (std::size_t i = 0; i < cells_.size(); ++i)
    for (int a = 0; a < points_.dim(); ++a)
      names.push_back(concat("probe", i + 1, "_u", "xyz"[a]));
  return names;
}

std::vector<double> Probes::read(const Vector &field, int components) const
{
  std::vector<ExactSum> readings(components * cells_.size());
  for (std::size_t i = 0; i < cells_.size(); ++i)
    if (const Tile *const tile = points_.owned_tile_at(cells_[i]))
      for (int a = 0; a < components; ++a)
        readings[i * components + a].add(
            on_tile(field, *tile, components)[a][tile->point_at(cells_[i])]);
  return points_.communicator().sum(readings);
}
} // namespace perideal
