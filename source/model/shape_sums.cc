#include "model/shape_sums.h"

#include "kernels/convolution.h"
#include "model/bond_kernels.h"

namespace perideal
{
Field share_of_family(const Shape &shape, const std::function<double(const Bond &)> &share)
{
  // Families up to this size are summed directly. Unlike the FFT, that gives the same bits to
  // points with the same surroundings, so that they can share their lists of weights.
  constexpr std::size_t small_family = 600;
  const PointSet &points = shape.points;
  const WindowLayout &layout = points.layout();
  const MomentKernel kernel = scalar_kernel(shape.family.bonds(), share);
  const Convolution convolve = convolution_for(
      layout, shape.workload,
      shape.workload.family_size <= small_family ? Method::stencil : Method::fft, kernel, false);
  Field field = shape.fields.make(1);
  points.for_each_tile([&](const Tile &tile) {
    double *const sums = on_tile(field, tile, 1)[0];
    if (shape.family.fits_into_grid() && points.covers(tile.box().grown(layout.reach))) {
      std::fill_n(sums, tile.size(), 1.);
      return;
    }
    const Window body(layout, 1);
    const Window sum(layout, 1);
    points.gather_mask(tile, body.origin());
    convolve(tile.box().shape(), body.origin(), Target::set(sum.origin()));
    for (const std::uint32_t segment : shape.removed.segments(tile)) {
      const std::ptrdiff_t shift = tile.shift_of(layout, tile.first_cell_of(segment));
      sum_moments(layout, kernel, BondList::of_lanes(shape.removed.of(tile, segment)),
                  body.origin() + shift, Target::add(sum.origin() + shift, -1));
    }
    points.compact(tile, sum.origin(), 1, sums, 0);
    for (std::uint32_t i = 0; i < tile.size(); ++i)
      if (const double whole = std::round(sums[i]); std::abs(sums[i] - whole) < 1e-13)
        sums[i] = whole;
  });
  shape.fields.exchange(*field);
  return field;
}
} // namespace perideal
