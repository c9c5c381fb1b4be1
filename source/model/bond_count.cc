#include "model/bond_count.h"

#include <numeric>

namespace perideal
{
std::int64_t count_bond_ends(const PointSet &points, const Tile &tile,
                             const std::vector<Bond> &family)
{
  const Cell &reach = points.layout().reach;
  const Box window = tile.box().grown(reach);
  if (points.covers(window))
    return static_cast<std::int64_t>(tile.size() * family.size());

  // In each row along x the family, with its centre, is an interval about x = 0. Find its half
  // width, which is −1 for a row that the family misses.
  const Box rows = Box::around({}).grown({0, reach[1], reach[2]});
  std::vector<int> half_width(rows.size(), -1);
  half_width[rows.index({})] = 0;
  for (const Bond &bond : family) {
    int &width = half_width[rows.index({0, bond.offset[1], bond.offset[2]})];
    width = std::max(width, bond.offset[0]);
  }

  // After two prefix sums of χ along x, four look-ups count all neighbours that the points of a run
  // have in another row.
  const Mask mask = points.mask(window.grown({2, 0, 0}));
  std::vector<std::int32_t> sums(mask.body.begin(), mask.body.end());
  for_each_row(mask.box, [&](const Cell &first) {
    std::int32_t *const row = &sums[mask.box.index(first)];
    for (int pass = 0; pass < 2; ++pass)
      std::partial_sum(row, row + mask.box.shape()[0], row);
  });

  std::int64_t count = 0;
  tile.for_each_run(tile.box(), [&](const Cell &first, std::uint32_t, int length) {
    for_each_cell(rows, [&](const Cell &row) {
      if (const int width = half_width[rows.index(row)]; width >= 0) {
        const std::int32_t *const before = &sums[mask.box.index(first + row)] - 1;
        count += (before[length + width] - before[width]) -
                 (before[length - width - 1] - before[-width - 1]);
      }
    });
  });
  return count - tile.size();
}
} // namespace perideal
