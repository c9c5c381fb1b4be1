#include "fracture/damage.h"

#include "model/neighbourhood.h"

namespace perideal
{
Field damage(const Body &body)
{
  Field field = body.fields().make(1);
  body.points().for_each_tile([&](const Tile &tile) {
    if (body.removed().segments(tile).empty())
      return;
    const Neighbourhood neighbourhood(body, tile);
    for (const std::uint32_t segment : body.removed().segments(tile)) {
      LaneMask damaged = 0;
      for (const SegmentBonds &bonds : body.removed().of(tile, segment))
        damaged |= bonds.lanes & ~bonds.gap_lanes;
      for_each_lane(damaged, [&](int lane) {
        const Cell cell = tile.first_cell_of(segment) + Cell{lane, 0, 0};
        double broken = 0;
        double all = 0;
        neighbourhood.for_each_bond(cell, [&](const Bond &bond, bool is_broken) {
          all += bond.volume_fraction;
          broken += is_broken ? bond.volume_fraction : 0;
        });
        on_tile(field, tile, 1)[0][tile.point_at(cell)] = broken / all;
      });
    }
  });
  return field;
}
} // namespace perideal
