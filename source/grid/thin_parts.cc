#include "grid/thin_parts.h"

#include <mutex>

namespace perideal
{
namespace
{
/// Whether a full block of two cells on each axis holds a cell or one of its neighbours.
bool is_near_full_block(const Mask &body, const Cell &cell, int dim)
{
  const Cell step = diagonal_step(dim);
  const auto is_full = [&](const Cell &lower) {
    bool full = true;
    for_each_cell({lower, lower + step + Cell{1, 1, 1}},
                  [&](const Cell &member) { full = full && body(member); });
    return full;
  };
  bool found = is_full(cell);
  if (!found)
    for_each_cell({cell - 2 * step, cell + step + Cell{1, 1, 1}},
                  [&](const Cell &lower) { found = found || is_full(lower); });
  return found;
}

/// Whether the body around a tile is a box with at least two cells on each axis, as most is.
bool is_plainly_thick(const PointSet &points, const Box &around)
{
  const Box on_grid = around.intersection(cells_of(points.grid()));
  const Cell shape = on_grid.shape();
  return *std::min_element(shape.begin(), shape.begin() + points.dim()) >= 2 &&
         points.covers(on_grid);
}
} // namespace

ThinParts thin_parts_of(const PointSet &points)
{
  const int dim = points.dim();
  const Box cells = cells_of(points.grid());
  // These are the thin points without a neighbour along each axis, and then all thin points.
  std::vector<std::int64_t> counts(4);
  auto first = static_cast<std::size_t>(cells.size());
  std::mutex mutex;
  points.for_each_tile([&](const Tile &tile) {
    const Box around = tile.box().grown(2 * diagonal_step(dim));
    if (is_plainly_thick(points, around))
      return;
    const Mask body = points.mask(around);
    tile.for_each_point([&](const Cell &cell, std::uint32_t) {
      if (is_near_full_block(body, cell, dim))
        return;
      const std::scoped_lock lock(mutex);
      for (int a = 0; a < dim; ++a)
        counts[a] += body(cell - step_along(a)) || body(cell + step_along(a)) ? 0 : 1;
      ++counts[3];
      first = std::min(first, cells.index(cell));
    });
  });

  counts = points.communicator().sum(counts);
  first = static_cast<std::size_t>(points.communicator().min(static_cast<double>(first)));
  return {
      counts[3], cells.cell(first),
      static_cast<int>(std::max_element(counts.begin(), counts.begin() + dim) - counts.begin())};
}
} // namespace perideal
