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
      terms_.push_back(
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
  return std::any_of(terms_.begin(), terms_.end(),
                     [](const Term &term) { return term.sampler.function().varies_in_time(); });
}

std::vector<Position> Loads::totals() const
{
  const double volume = point_volume(points_.grid());
  TileSums sums(points_, 3 * size());
  for (std::size_t i = 0; i < terms_.size(); ++i)
    for (const Tile &tile : points_.tiles())
      terms_[i].selection->for_each(tile, [&, &term = terms_[i]](std::size_t k, std::uint32_t) {
        sums.of(tile)[3 * (i / points_.dim()) + term.component] +=
            volume * term.scale * term.now[k];
      });
  return sums.vector_totals();
}

void Loads::move_to(double t)
{
  for (Term &term : terms_) {
    if (term.sampler.function().varies_in_time())
      term.previous = term.now;
    term.sampler.update_at(term.now, t);
  }
}

void Loads::add_to(const Tile &tile, const TileValues<double> &force) const
{
  for (const Term &term : terms_)
    term.selection->for_each(tile, [&](std::size_t k, std::uint32_t point) {
      force[term.component][point] += term.scale * term.now[k];
    });
}

double Loads::dot(const Tile &tile, const TileValues<const double> &w, double lag) const
{
  double sum = 0;
  for (const Term &term : terms_) {
    const PointValues &previous =
        lag > 0 && term.sampler.function().varies_in_time() ? term.previous : term.now;
    term.selection->for_each(tile, [&](std::size_t k, std::uint32_t point) {
      sum +=
          term.scale * (term.now[k] + lag * (previous[k] - term.now[k])) * w[term.component][point];
    });
  }
  return sum;
}
} // namespace perideal
