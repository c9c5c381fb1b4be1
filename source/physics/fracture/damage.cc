#include "physics/fracture/damage.h"

#include "model/neighbourhood.h"

namespace perideal
{
namespace
{
void fill_damage(const Body &body, const Tile &tile, double *damage)
{
  std::fill_n(damage, tile.size(), 0);
  if (body.removed().n_damaged_ends(tile) == 0)
    return;
  const Neighbourhood neighbourhood(body, tile);
  body.removed().for_each_damaged_cell(tile, [&](const Cell &cell, int) {
    double broken = 0;
    double all = 0;
    neighbourhood.for_each_bond(cell, [&](const Neighbour &neighbour) {
      all += neighbour.bond.volume_fraction;
      broken += (1 - neighbour.share) * neighbour.bond.volume_fraction;
    });
    damage[neighbourhood.point_at(cell) - tile.place.first] = broken / all;
  });
}
} // namespace

Field damage(const Body &body)
{
  Field field = body.fields().make(1);
  body.points().for_each_tile(
      [&](const Tile &tile) { fill_damage(body, tile, on_tile(field, tile, 1)[0]); });
  return field;
}

void Damage::add_fields(std::vector<NamedField> &fields, const Vector &) const
{
  fields.push_back(
      {"damage", {"damage"}, NamedField::Kind::scalar, [this](const Tile &tile, double *out) {
         fill_damage(body_, tile, out);
       }});
}
} // namespace perideal
