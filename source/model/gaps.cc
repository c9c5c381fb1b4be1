#include "model/gaps.h"

namespace perideal
{
namespace
{
/// The distance of each cell of a box, in the maximum norm, from the nearest empty cell in it.
class Clearance
{
public:
  Clearance(const Mask &body, const Box &box, int dim)
      : box_(box.grown(diagonal_step(dim))), distance_(box_.size(), far)
  {
    std::vector<std::ptrdiff_t> earlier;
    const auto centre = static_cast<std::ptrdiff_t>(box_.index(box.lower));
    for_each_cell(Box::around(box.lower).grown(diagonal_step(dim)), [&](const Cell &cell) {
      if (const auto step = static_cast<std::ptrdiff_t>(box_.index(cell)) - centre; step < 0)
        earlier.push_back(step);
    });
    // One sweep from the first cell and one from the last give the exact distance.
    const auto relax = [&](const Cell &cell, int direction) {
      std::uint16_t *const here = &distance_[box_.index(cell)];
      int least = body(cell) ? *here : 0;
      for (const std::ptrdiff_t step : earlier)
        least = std::min(least, here[direction * step] + 1);
      *here = static_cast<std::uint16_t>(least);
    };
    for_each_cell(box, [&](const Cell &cell) { relax(cell, 1); });
    for_each_cell(box, [&](const Cell &cell) {
      relax(box.lower + box.upper - Cell{1, 1, 1} - cell, -1);
    });
  }

  int operator()(const Cell &cell) const { return distance_[box_.index(cell)]; }

private:
  static constexpr std::uint16_t far = 10000;
  Box box_;
  std::vector<std::uint16_t> distance_;
};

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

bool crosses_gap(const Mask &body, const Clearance &clearance, const Cell &start,
                 const Cell &offset)
{
  const int span = std::max({std::abs(offset[0]), std::abs(offset[1]), std::abs(offset[2])});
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
    if (distance <= 1 && is_empty_at(body, cell, fraction, n))
      return true;
    // The next distance − 2 cells have no empty one beside them.
    sample += std::max(1, (distance - 2) * n / span);
  }
  return false;
}
} // namespace

std::int64_t cut_bonds_across_gaps(const PointSet &points, const Tile &tile,
                                   const std::vector<Bond> &family, RemovedBonds &removed)
{
  // Bonds stay within the hull of the body points around the tile. If that is solid, none is cut.
  const Box window = tile.box().grown(points.layout().reach);
  Box hull;
  points.for_each_tile_meeting(window, [&](const Tile &other) {
    other.for_each_run(window, [&](const Cell &cell, std::uint32_t, int length) {
      hull = hull.hull({cell, cell + Cell{length, 1, 1}});
    });
  });
  if (points.covers(hull))
    return 0;

  const Mask body = points.mask(window);
  const Clearance clearance(body, hull, points.dim());
  const Cell &reach = points.layout().reach;
  const int longest = *std::max_element(reach.begin(), reach.end());
  return remove_bonds(
      removed, tile, body, family, true,
      [&](const Cell &cell) { return clearance(cell) <= longest; },
      [&](const Cell &cell, const Bond &bond) {
        return crosses_gap(body, clearance, cell, bond.offset);
      });
}
} // namespace perideal
