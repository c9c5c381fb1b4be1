#include "grid/field_ranges.h"

#include "kernels/updates.h"

namespace perideal
{
namespace
{
FieldRanges hull_of(const std::vector<FieldRanges> &parts)
{
  FieldRanges all;
  for (const FieldRanges &part : parts)
    for (int a = 0; a < 3; ++a) {
      all.lowest[a] = std::min(all.lowest[a], part.lowest[a]);
      all.highest[a] = std::max(all.highest[a], part.highest[a]);
    }
  return all;
}
} // namespace

FieldRanges ranges_of(const PointSet &points, const Vector &field)
{
  std::vector<FieldRanges> parts(points.tiles().size(), {{}, {}});
  points.for_each_tile([&](const Tile &tile) {
    for (int a = 0; a < points.dim(); ++a) {
      const double *const component = on_tile(field, tile, points.dim())[a];
      const Interval range = bounds_of(tile.size(), component);
      parts[tile.index].lowest[a] = range.lowest;
      parts[tile.index].highest[a] = range.highest;
    }
  });
  FieldRanges all = hull_of(points.communicator().concatenate<FieldRanges>({hull_of(parts)}));
  for (const Reflection &reflection : points.mirrors().reflections())
    for (const Position &corner : {all.lowest, all.highest})
      all.include(reflection.turned(corner));
  return all;
}
} // namespace perideal
