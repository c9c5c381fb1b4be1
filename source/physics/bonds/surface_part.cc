#include "physics/bonds/surface_part.h"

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
  const Window u(layout, dim);
  const Window f(layout, dim);
  std::vector<double> blocks(std::size_t{tile.size()} * symmetric_size(dim));
  for (int b = 0; b < dim; ++b) {
    if (b > 0)
      std::fill_n(whole_of(layout, u.origin() + (b - 1) * layout.component), layout.component, 0.);
    points.gather_mask(tile, u.origin() + b * layout.component);
    toeplitz.set(tile, u.origin(), f.origin());
    tile.for_each_point([&](const Cell &cell, std::size_t point) {
      const Position force = vector_at(layout, f.origin() + tile.shift_of(layout, cell));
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
    const auto start = static_cast<std::uint32_t>(tile.shift_of(layout, first));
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

SurfacePart::SurfacePart(const Summation &summation, const ToeplitzPart &toeplitz)
    : summation_(summation), blocks_(summation.body().points().tiles().size()),
      deviations_(summation.body(), summation.deviations(), force_kernel(summation.body()))
{
  const PointSet &points = summation.body().points();
  points.for_each_tile([&](const Tile &tile) {
    const double noise = 1e-14 * summation.body().family().total() *
                         summation.separable_factors().constant(tile).value_or(1);
    if (summation.route(tile, deviations_.kernel()) != Route::lists && !summation.is_interior(tile))
      blocks_[tile.index] =
          compressed(points.layout(), tile, dense_blocks(points, toeplitz, tile), noise);
  });
}

void SurfacePart::add(const Tile &tile, const double *u, double *f) const
{
  add_block_products(summation_.body().layout(), blocks_[tile.index], u, f);
  deviations_.apply(tile, u, Target::add(f));
}
} // namespace perideal
