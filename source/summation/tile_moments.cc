#include "summation/tile_moments.h"

namespace perideal
{
namespace
{
/// The kernel whose sum over χ is BondMoments::matrix.
MomentKernel matrix_kernel(const Body &body)
{
  const int size = symmetric_size(symmetric_size(body.dim()));
  return {body.family().bonds(), 1, size, false, [&](const Bond &bond, double *row) {
            row[0] = bond.stiffness;
            add_square(row + 1, body.dim(), 1, strain_gauge(bond));
          }};
}

/// The kernel whose sum over χ is BondMoments::own.
MomentKernel own_kernel(const Body &body)
{
  const int size = symmetric_size(body.dim());
  return {body.family().bonds(), 1, body.dim() * size, true, [&](const Bond &bond, double *row) {
            row[0] = bond.stiffness;
            for (int i = 0; i < body.dim() * size; ++i)
              row[1 + i] = direction_of(bond)[i / size] * strain_gauge(bond)[i % size];
          }};
}
} // namespace

TileMoments::TileMoments(const Summation &summation)
    : summation_(summation), body_(summation.body()), matrices_(summation, matrix_kernel(body_)),
      own_(summation, own_kernel(body_)), workspaces_([this, &layout = body_.layout()] {
        return std::make_unique<Workspace>(Workspace{Window(layout, 1),
                                                     Window(layout, matrices_.kernel().outputs),
                                                     Window(layout, own_.kernel().outputs)});
      })
{
}

void TileMoments::for_each_point(
    const Tile &tile,
    const std::function<void(const Cell &, std::uint32_t, const BondMoments &)> &action) const
{
  BondMoments moments{};
  if (summation_.is_uniform(tile)) {
    moments.matrix = interior_moments(body_);
    for (double &entry : moments.matrix)
      entry *= *summation_.separable_factors().constant(tile) / body_.factors().interior();
    return tile.for_each_point(
        [&](const Cell &cell, std::uint32_t point) { action(cell, point, moments); });
  }
  const WindowLayout &layout = body_.layout();
  const auto work = workspaces_.borrow();
  body_.points().gather_mask(tile, work->body.origin());
  matrices_.apply(tile, work->body.origin(), work->matrices.origin());
  own_.apply(tile, work->body.origin(), work->own.origin());
  tile.for_each_point([&](const Cell &cell, std::uint32_t point) {
    const std::ptrdiff_t shift = tile.shift_of(layout, cell);
    for (int i = 0; i < matrices_.kernel().outputs; ++i)
      moments.matrix[i] = work->matrices.origin()[shift + i * layout.component];
    for (int a = 0; a < layout.dim; ++a)
      moments.own[a] = mandel_at(layout, work->own.origin() + shift +
                                             a * symmetric_size(layout.dim) * layout.component);
    action(cell, point, moments);
  });
}
} // namespace perideal
