#include "model/gaps.h"

#include <boost/container/small_vector.hpp>

namespace perideal
{
namespace
{
/// The interpolant of χ at `cell` + `fraction`/n, times n³. Whole numbers make it exact, and so the
/// same from both ends of a bond.
std::int64_t interpolant_at(const Mask &body, const Cell &cell, const Cell &fraction,
                            std::int64_t n)
{
  const Cell corners{fraction[0] > 0 ? 2 : 1, fraction[1] > 0 ? 2 : 1, fraction[2] > 0 ? 2 : 1};
  std::int64_t sum = 0;
  for_each_cell({{}, corners}, [&](const Cell &corner) {
    std::int64_t weight = body(cell + corner) ? 1 : 0;
    for (int a = 0; a < 3; ++a)
      weight *= corner[a] == 1 ? fraction[a] : n - fraction[a];
    sum += weight;
  });
  return sum;
}

/// Whether a cell is less than one spacing, in the maximum norm, from the line through the origin
/// along `direction`. Both lie in the first octant.
bool is_beside_line(const Cell &cell, const Cell &direction)
{
  for (int a = 0; a < 3; ++a)
    if (const int b = (a + 1) % 3; std::abs(cell[a] * direction[b] - cell[b] * direction[a]) >=
                                   std::max(1, direction[a] + direction[b]))
      return false;
  return true;
}

/// Whether steps along the axes lead from one end of a bond to the other, never backwards, and only
/// through body cells beside the bond. The same cells qualify from both ends.
bool has_chain_of_faces(const Mask &body, const Cell &start, const Cell &offset)
{
  const Cell length{std::abs(offset[0]), std::abs(offset[1]), std::abs(offset[2])};
  const auto is_usable = [&](const Cell &steps) {
    Cell cell = start;
    for (int a = 0; a < 3; ++a)
      cell[a] += offset[a] < 0 ? -steps[a] : steps[a];
    return is_beside_line(steps, length) && body(cell);
  };
  // The cells that the chain can reach with a given number of steps are a handful at most.
  using Front = boost::container::small_vector<Cell, 12>;
  Front front{Cell{}};
  while (!front.empty() && front[0] != length) {
    Front next;
    for (const Cell &reached : front)
      for (int a = 0; a < 3; ++a)
        if (const Cell steps = reached + step_along(a);
            steps[a] <= length[a] && is_usable(steps) &&
            std::find(next.begin(), next.end(), steps) == next.end())
          next.push_back(steps);
    front = next;
  }
  return !front.empty();
}
} // namespace

GapFinder::GapFinder(const PointSet &points, const Box &box, bool cuts_diagonal_contacts)
    : cuts_diagonal_contacts_(cuts_diagonal_contacts)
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
  const std::int64_t whole = std::int64_t{n} * n * n;
  bool grazes = false;
  for (int sample = 1; sample < n;) {
    Cell cell{};
    Cell fraction{};
    for (int a = 0; a < 3; ++a) {
      const int shifted = sample * offset[a] + span * n; // not negative, so that / rounds down
      cell[a] = start[a] + shifted / n - span;
      fraction[a] = shifted % n;
    }
    const int distance = clearance(cell);
    const std::int64_t share = distance <= 1 ? interpolant_at(body_, cell, fraction, n) : whole;
    if (2 * share < whole)
      return true;
    grazes = grazes || share < whole;
    // The next distance − 2 cells have no empty one beside them.
    sample += std::max(1, (distance - 2) * n / span);
  }
  return grazes && cuts_diagonal_contacts_ && !has_chain_of_faces(body_, start, offset);
}

std::int64_t cut_bonds_across_gaps(const PointSet &points, const Tile &tile,
                                   const std::vector<Bond> &family, bool cuts_diagonal_contacts,
                                   RemovedBonds &removed)
{
  const Cell &reach = points.layout().reach;
  const GapFinder gaps(points, tile.box().grown(reach), cuts_diagonal_contacts);
  if (!gaps.has_gaps())
    return 0;
  return remove_bonds(
      removed, points, tile, family, true,
      [&](const Cell &cell) { return gaps.may_cross(cell, span_of(reach)); },
      [&](const Cell &cell, const Bond &bond) { return gaps.crosses(cell, bond.offset); });
}
} // namespace perideal
