#include "loading/loads.h"

#include <perideal/base/errors.h>

namespace perideal
{
namespace
{
Selection loaded_points(const PointSet &points, const Load &load)
{
  const std::string entry = "Loads/" + load.name + "/Region";
  const bool on_face = load.kind == Load::Kind::traction;
  const Cell outward = load.face.sign * step_along(load.face.axis);
  Mask body;
  return {points, [&](const Tile &tile, const Cell &cell, std::uint32_t point) {
            if (on_face && point == 0)
              body = points.mask(tile.box().grown(step_along(load.face.axis)));
            return !(on_face && body(cell + outward)) &&
                   finite_value(load.region, points.grid(), cell, 0, entry) != 0;
          }};
}

/// The factor from a load's value to a force density.
double density_scale(const Load &load, const Grid &grid, std::int64_t n_points)
{
  if (load.kind == Load::Kind::traction)
    return 1 / grid.spacing;
  if (load.kind == Load::Kind::total_force)
    return 1 / (static_cast<double>(n_points) * point_volume(grid));
  return 1;
}
} // namespace

const char *key_of(Load::Kind kind)
{
  constexpr std::array keys{"Body force", "Total force", "Traction", "Pressure"};
  return keys[static_cast<std::size_t>(kind)];
}

Loads::Loads(const PointSet &points, const std::vector<Load> &loads, double t) : points_(points)
{
  for (const Load &load : loads)
    add(load, t);
  move_to(t);
}

void Loads::add(const Load &load, double t)
{
  const std::string section = "Loads/" + load.name + "/";
  if (load.kind == Load::Kind::pressure) {
    const auto is_free = [&](const Mask &body, const Cell &cell, const Cell &outward) {
      return !body(cell + outward) &&
             finite_value(load.region, points_.grid(), cell, 0, section + "Region") != 0;
    };
    if (!add_pressure({load.name, section + key_of(load.kind), load.pressure, is_free}, t))
      throw InputError(section + "Region", "selects no point on the surface of the body.");
    return;
  }
  names_.push_back(load.name);
  if (load.face.axis < 0 || load.face.axis >= points_.dim() || std::abs(load.face.sign) != 1)
    throw InputError(section + "Face", "must point along an axis that the grid has.");
  const Communicator &communicator = points_.communicator();
  communicator.together([&] { selections_.push_back(loaded_points(points_, load)); });
  const Selection &selection = selections_.back();
  const std::int64_t n_points = communicator.sum(static_cast<std::int64_t>(selection.size()));
  if (n_points == 0)
    throw InputError(section + "Region", load.kind == Load::Kind::traction
                                             ? "selects no point on that face of the body."
                                             : "selects no point of the body.");
  communicator.together([&] {
    for (int a = 0; a < points_.dim(); ++a)
      shares_.push_back(
          {size() - 1, a, density_scale(load, points_.grid(), n_points), &selection,
           Sampler(load.components[a], points_, selection, t, section + key_of(load.kind))});
  });
}

bool Loads::add_pressure(const Pressure &pressure, double t)
{
  // The faces of the cells are a staircase, on which a pressure has the same net force and moment
  // as on the smooth surface through their edges.
  names_.push_back(pressure.name);
  const std::size_t first = selections_.size();
  points_.communicator().together([&] {
    for (int axis = 0; axis < points_.dim(); ++axis)
      for (const int sign : {-1, 1})
        add_faces(pressure, {axis, sign}, t);
  });
  return points_.communicator().any(
      std::any_of(selections_.begin() + static_cast<std::ptrdiff_t>(first), selections_.end(),
                  [](const Selection &selection) { return selection.size() > 0; }));
}

void Loads::add_faces(const Pressure &pressure, const Load::Face &normal, double t)
{
  const double spacing = points_.grid().spacing;
  const Cell outward = normal.sign * step_along(normal.axis);
  const int depth = static_cast<int>(pressure.layers.size());
  // The points in one layer behind the faces at which the body is, or is not, deep enough.
  const auto add_layer = [&](int layer, double part, bool where_deep) {
    Mask body;
    const auto selects = [&](const Tile &tile, const Cell &cell, std::uint32_t point) {
      if (point == 0)
        body = points_.mask(tile.box().grown(depth * step_along(normal.axis)));
      const Cell at_face = cell + layer * outward;
      if (!pressure.is_loaded(body, at_face, outward))
        return false;
      bool is_deep = true;
      for (int i = 0; i < depth; ++i)
        is_deep = is_deep && body(at_face - i * outward);
      return is_deep == where_deep;
    };
    const Selection &selection = selections_.emplace_back(points_, selects);
    const Function at_face = shifted(pressure.function, (layer + 0.5) * spacing * outward);
    Share &share = shares_.emplace_back(
        Share{size() - 1, normal.axis, -normal.sign * part / spacing, &selection,
              Sampler(at_face, points_, selection, t, pressure.entry)});
    share.sampler.update_at(share.now, t);
  };
  for (int layer = 0; layer < depth; ++layer)
    add_layer(layer, pressure.layers[layer], true);
  if (depth > 1)
    add_layer(0, 1, false);
}

bool Loads::vary_in_time() const
{
  return std::any_of(shares_.begin(), shares_.end(),
                     [](const Share &share) { return share.sampler.function().varies_in_time(); });
}

std::vector<Position> Loads::totals() const
{
  const double volume = point_volume(points_.grid());
  TileSums sums(points_, 3 * size());
  for (const Share &share : shares_)
    for (const Tile &tile : points_.tiles())
      share.selection->for_each(tile, [&](std::size_t k, std::uint32_t) {
        sums.of(tile)[3 * share.load + share.component] += volume * share.scale * share.now[k];
      });
  return sums.vector_totals();
}

void Loads::move_to(double t)
{
  for (Share &share : shares_) {
    if (share.sampler.function().varies_in_time())
      share.previous = share.now;
    share.sampler.update_at(share.now, t);
  }
}

void Loads::add_to(const Tile &tile, const TileValues<double> &force) const
{
  for (const Share &share : shares_)
    share.selection->for_each(tile, [&](std::size_t k, std::uint32_t point) {
      force[share.component][point] += share.scale * share.now[k];
    });
}

double Loads::dot(const Tile &tile, const TileValues<const double> &w, double lag) const
{
  double sum = 0;
  for (const Share &share : shares_) {
    const PointValues &previous =
        lag > 0 && share.sampler.function().varies_in_time() ? share.previous : share.now;
    share.selection->for_each(tile, [&](std::size_t k, std::uint32_t point) {
      sum += share.scale * (share.now[k] + lag * (previous[k] - share.now[k])) *
             w[share.component][point];
    });
  }
  return sum;
}
} // namespace perideal
