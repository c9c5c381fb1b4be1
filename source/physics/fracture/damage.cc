#include "physics/fracture/damage.h"

#include "model/neighbourhood.h"

namespace perideal
{
Field damage(const Body &body)
{
  Field field = body.fields().make(1);
  body.points().for_each_tile([&](const Tile &tile) {
    if (body.removed().n_broken_ends(tile) == 0)
      return;
    const Neighbourhood neighbourhood(body, tile);
    body.removed().for_each_damaged_cell(tile, [&](const Cell &cell, int) {
      double broken = 0;
      double all = 0;
      neighbourhood.for_each_bond(cell, [&](const Neighbour &neighbour) {
        all += neighbour.bond.volume_fraction;
        broken += neighbour.is_broken ? neighbour.bond.volume_fraction : 0;
      });
      values(*field)[neighbourhood.point_at(cell)] = broken / all;
    });
  });
  return field;
}
} // namespace perideal
