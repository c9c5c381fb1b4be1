#include "operators/surface_part.h"

#include "kernels/complex_rows.h"

namespace perideal
{
namespace
{
/// The blocks of all points of a tile, one after the other.
std::vector<double> dense_blocks(const PointSet &points, const ToeplitzPart &toeplitz,
                                 const Tile &tile)
{
  const WindowLayout &layout = points.layout();
  const int dim = layout.dim;
  const Mask body = points.mask(points.window_of(tile));
  const Window u(layout, dim);
  const Window f(layout, dim);
  std::vector<double> blocks(std::size_t{tile.size()} * symmetric_size(dim));
  for (int b = 0; b < dim; ++b) {
    for_each_row(body.box, [&](const Cell &first) {
      double *const row = u.origin() + layout.shift(first - tile.box().lower);
      std::copy_n(&body.body[body.box.index(first)], body.box.shape()[0],
                  row + b * layout.component);
      if (b > 0)
        std::fill_n(row + (b - 1) * layout.component, body.box.shape()[0], 0.);
    });
    toeplitz.set(tile, u.origin(), f.origin());
    tile.for_each_point([&](const Cell &cell, std::size_t point) {
      const Position force = vector_at(layout, f.origin() + layout.shift(cell - tile.box().lower));
      for (int a = 0; a <= b; ++a)
        blocks[point * symmetric_size(dim) + symmetric_index(a, b)] = -force[a];
    });
  }
  return blocks;
}

/// Drops the blocks that are zero, and lets equal neighbours share one, both to within `noise`.
PointBlocks compressed(const WindowLayout &layout, const Tile &tile,
                       const std::vector<double> &dense, double noise)
{
  constexpr int least_shared = 4;
  const std::ptrdiff_t size = symmetric_size(layout.dim);
  const std::array<double, symmetric_size(3)> zero{};
  const auto equal = [&](const double *a, const double *b) {
    return std::equal(a, a + size, b, [&](double x, double y) { return std::abs(x - y) <= noise; });
  };
  PointBlocks blocks;
  tile.for_each_run(tile.box(), [&](const Cell &first, std::uint32_t point, int length) {
    const auto start = static_cast<std::uint32_t>(layout.shift(first - tile.box().lower));
    for (int i = 0, count = 1; i < length; i += count) {
      const double *const block = &dense[(point + i) * size];
      count = 1;
      if (equal(block, zero.data()))
        continue;
      while (i + count < length && equal(block, block + count * size))
        ++count;
      const bool shared = count >= least_shared;
      count = shared ? count : 1;
      PointBlocks::Span *const last = blocks.spans.empty() ? nullptr : &blocks.spans.back();
      if (!shared && last != nullptr && !last->shared && last->shift + last->length == start + i)
        ++last->length;
      else
        blocks.spans.push_back({start + i, static_cast<std::uint16_t>(count), shared});
      blocks.entries.insert(blocks.entries.end(), block, block + size);
    }
  });
  blocks.entries.shrink_to_fit();
  return blocks;
}
} // namespace

SurfacePart::SurfacePart(const Body &body, const ToeplitzPart &toeplitz)
    : layout_(body.layout()), blocks_(body.points().tiles().size())
{
  const PointSet &points = body.points();
  const double noise = 1e-14 * body.family().total();
  const bool whole_family_fits = body.family().fits_into_grid();
  points.for_each_tile([&](const Tile &tile) {
    if (!whole_family_fits || !points.covers(tile.box().grown(layout_.reach)))
      blocks_[tile.index] = compressed(layout_, tile, dense_blocks(points, toeplitz, tile), noise);
  });
}
} // namespace perideal
