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
  if (kind == Load::Kind::traction)
    return "Traction";
  return kind == Load::Kind::total_force ? "Total force" : "Body force";
}

Loads::Loads(const PointSet &points, const std::vector<Load> &loads, double t) : points_(points)
{
  for (const Load &load : loads)
    add(load, t);
  move_to(t);
}

void Loads::add(const Load &load, double t)
{
  names_.push_back(load.name);
  const std::string section = "Loads/" + load.name + "/";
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
          {a,
           density_scale(load, points_.grid(), n_points),
           &selection,
           Sampler(load.components[a], points_, selection, t, section + key_of(load.kind)),
           {},
           {}});
  });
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
  for (std::size_t i = 0; i < shares_.size(); ++i)
    for (const Tile &tile : points_.tiles())
      shares_[i].selection->for_each(tile, [&, &share = shares_[i]](std::size_t k, std::uint32_t) {
        sums.of(tile)[3 * (i / points_.dim()) + share.component] +=
            volume * share.scale * share.now[k];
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
