#include "model/gaps.h"

namespace perideal
{
namespace
{
/// Whether the interpolant of χ is below ½ at `cell` + `fraction`/n. Whole numbers make the answer
/// exact, and so the same from both ends of a bond.
bool is_empty_at(const Mask &body, const Cell &cell, const Cell &fraction, std::int64_t n)
{
  const Cell corners{fraction[0] > 0 ? 2 : 1, fraction[1] > 0 ? 2 : 1, fraction[2] > 0 ? 2 : 1};
  std::int64_t sum = 0;
  for_each_cell({{}, corners}, [&](const Cell &corner) {
    std::int64_t weight = body(cell + corner) ? 1 : 0;
    for (int a = 0; a < 3; ++a)
      weight *= corner[a] == 1 ? fraction[a] : n - fraction[a];
    sum += weight;
  });
  return 2 * sum < n * n * n;
}

} // namespace

GapFinder::GapFinder(const PointSet &points, const Box &box)
{
  // Bonds stay within the hull of the body points. If that is solid, none is cut.
  Box hull;
  points.for_each_solid_box(box, [&](const Box &part) { hull = hull.hull(part); });
  if (points.covers(hull))
    return;
  body_ = points.mask(hull);
  clearance_.emplace(body_, hull, points.dim());
}

bool GapFinder::crosses(const Cell &start, const Cell &offset) const
{
  if (!clearance_)
    return false;
  const Clearance &clearance = *clearance_;
  const int span = span_of(offset);
  if (clearance(start) + clearance(start + offset) > span + 2)
    return false;
  const int n = 4 * static_cast<int>(std::ceil(norm(offset)));
  for (int sample = 1; sample < n;) {
    Cell cell{};
    Cell fraction{};
    for (int a = 0; a < 3; ++a) {
      const int shifted = sample * offset[a] + span * n; // not negative, so that / rounds down
      cell[a] = start[a] + shifted / n - span;
      fraction[a] = shifted % n;
    }
    const int distance = clearance(cell);
    if (distance <= 1 && is_empty_at(body_, cell, fraction, n))
      return true;
    // The next distance − 2 cells have no empty one beside them.
    sample += std::max(1, (distance - 2) * n / span);
  }
  return false;
}

std::int64_t cut_bonds_across_gaps(const PointSet &points, const Tile &tile,
                                   const std::vector<Bond> &family, RemovedBonds &removed)
{
  const Cell &reach = points.layout().reach;
  const GapFinder gaps(points, tile.box().grown(reach));
  if (!gaps.has_gaps())
    return 0;
  return remove_bonds(
      removed, tile, points.mask(tile.box().grown(reach)), family, true,
      [&](const Cell &cell) { return gaps.may_cross(cell, span_of(reach)); },
      [&](const Cell &cell, const Bond &bond) { return gaps.crosses(cell, bond.offset); });
}
} // namespace perideal
