#include "summation/tile_moments.h"

namespace perideal
{
Mandel mandel_at(const WindowLayout &layout, const double *cell)
{
  Mandel value{};
  for (int i = 0; i < symmetric_size(layout.dim); ++i)
    value[i] = cell[i * layout.component];
  return value;
}

std::unique_ptr<PreparedSum> prepare_extension_sum(const Summation &summation)
{
  const int dim = summation.body().dim();
  return summation.prepare(dim, symmetric_size(dim), true, [&](const Bond &bond, double *row) {
    std::copy_n((bond.stiffness * direction_of(bond)).begin(), dim, row);
    std::copy_n(strain_gauge(bond).begin(), symmetric_size(dim), row + dim);
  });
}

std::unique_ptr<PreparedSum> prepare_push_sum(const Summation &summation)
{
  const int dim = summation.body().dim();
  return summation.prepare(1, dim, true, [&](const Bond &bond, double *row) {
    row[0] = bond.stiffness;
    std::copy_n(bond.xi.begin(), dim, row + 1);
  });
}

TileMoments::TileMoments(const Summation &summation)
    : summation_(summation), body_(summation.body()), extensions_(prepare_extension_sum(summation)),
      workspaces_([this] {
        const WindowLayout &layout = body_.layout();
        return std::make_unique<Workspace>(Workspace{Window(layout, 1),
                                                     Window(layout, matrices_->kernel().outputs),
                                                     Window(layout, own_->kernel().outputs)});
      })
{
  const int dim = body_.dim();
  const int size = symmetric_size(dim);
  matrices_ = summation.prepare(1, symmetric_size(size), false, [&](const Bond &bond, double *row) {
    MandelMatrix square{};
    add_square(square.data(), dim, 1, strain_gauge(bond));
    row[0] = bond.stiffness;
    std::copy_n(square.begin(), symmetric_size(size), row + 1);
  });
  own_ = summation.prepare(1, dim * size, true, [&](const Bond &bond, double *row) {
    row[0] = bond.stiffness;
    for (int i = 0; i < dim * size; ++i)
      row[1 + i] = direction_of(bond)[i / size] * strain_gauge(bond)[i % size];
  });
}

void TileMoments::for_each_point(
    const Tile &tile,
    const std::function<void(const Cell &, std::uint32_t, const Moments &)> &action) const
{
  Moments moments{};
  if (summation_.is_interior(tile) && body_.removed().n_entries(tile) == 0) {
    moments.matrix = interior_moments(body_);
    for (double &entry : moments.matrix)
      entry *= *summation_.separable_factors().constant(tile) / body_.factors().interior();
    return tile.for_each_point(
        [&](const Cell &cell, std::uint32_t point) { action(cell, point, moments); });
  }
  const WindowLayout &layout = body_.layout();
  const auto work = workspaces_.borrow();
  body_.points().gather_mask(tile, work->body.origin());
  summation_.apply(*matrices_, tile, work->body.origin(), work->matrices.origin());
  summation_.apply(*own_, tile, work->body.origin(), work->own.origin());
  tile.for_each_point([&](const Cell &cell, std::uint32_t point) {
    const std::ptrdiff_t shift = tile.shift_of(layout, cell);
    for (int i = 0; i < matrices_->kernel().outputs; ++i)
      moments.matrix[i] = work->matrices.origin()[shift + i * layout.component];
    for (int a = 0; a < layout.dim; ++a)
      moments.own[a] = mandel_at(layout, work->own.origin() + shift +
                                             a * symmetric_size(layout.dim) * layout.component);
    action(cell, point, moments);
  });
}

std::vector<Mandel> TileMoments::strains(const Tile &tile, const double *u) const
{
  const WindowLayout &layout = body_.layout();
  const Window sums(layout, symmetric_size(layout.dim));
  summation_.apply(*extensions_, tile, u, sums.origin());
  std::vector<Mandel> strains(tile.size());
  for_each_point(tile, [&](const Cell &cell, std::uint32_t point, const Moments &moments) {
    const std::ptrdiff_t shift = tile.shift_of(layout, cell);
    Mandel extensions = mandel_at(layout, sums.origin() + shift);
    for (int a = 0; a < layout.dim; ++a)
      add_multiple(extensions, -u[shift + a * layout.component], moments.own[a]);
    strains[point] = elastic_strain(body_, tile.offset(1, 0) + point, moments.matrix, extensions);
  });
  return strains;
}
} // namespace perideal
