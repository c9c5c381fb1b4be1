#include "physics/dilatation/dilatation_term.h"

#include "engine/force.h"
#include "kernels/updates.h"
#include "summation/tile_moments.h"

namespace perideal
{
DilatationTerm::DilatationTerm(const Summation &summation)
    : DilatationBase(summation.body()), summation_(summation), gauges_(summation),
      pressures_(body().fields().make(1)), scalar_spread_(prepare_push_sum(summation)),
      tensor_gather_(prepare_extension_sum(summation)),
      gathering_(body().points(), body().family().bonds().size()),
      spreading_(body().points(), body().family().bonds().size()),
      workspaces_([&layout = body().layout()] {
        return std::make_unique<Workspace>(Workspace{Window(layout, 1),
                                                     Window(layout, symmetric_size(layout.dim)),
                                                     Window(layout, layout.dim)});
      })
{
  const int dim = body().dim();
  scalar_gather_ = summation.prepare(dim, 1, true, [&](const Bond &bond, double *row) {
    std::copy_n(bond.xi.begin(), dim, row);
    row[dim] = bond.stiffness;
  });
  tensor_spread_ =
      summation.prepare(symmetric_size(dim), dim, true, [&](const Bond &bond, double *row) {
        std::copy_n(strain_gauge(bond).begin(), symmetric_size(dim), row);
        std::copy_n((bond.stiffness * direction_of(bond)).begin(), dim, row + symmetric_size(dim));
      });
  // Where few segments share their lists, as on a curved surface, these would take a lot of memory.
  constexpr std::size_t least_sharing = 4;
  body().points().for_each_tile([&](const Tile &tile) {
    if (summation.is_direct(tile) && gauges_.is_undamaged(tile) && !gauges_.uniform_gauge(tile) &&
        least_sharing * summation.complete_lists().n_distinct(tile) <= tile.n_segments())
      list_gauged_bonds(tile);
  });
  gathering_.seal();
  spreading_.seal();
  listed_gather_.emplace(body(), gathering_, scalar_gather_->kernel());
  listed_spread_.emplace(body(), spreading_, scalar_spread_->kernel());
}

void DilatationTerm::list_gauged_bonds(const Tile &tile)
{
  const WindowLayout &layout = body().layout();
  const std::vector<Bond> &family = body().family().bonds();
  const WeightLists &complete = summation_.complete_lists();
  const Window gauges(layout, symmetric_size(layout.dim));
  body().points().gather(tile, values(gauges_.gauges()), symmetric_size(layout.dim), 0,
                         gauges.origin());
  for (WeightLists *lists : {&gathering_, &spreading_})
    lists->add(tile, [&](std::size_t segment, WeightLists::Dense &weights) {
      const double *const first =
          gauges.origin() + tile.shift_of(layout, tile.first_cell_of(segment));
      for (const WeightedBonds &bonds : complete.of(tile, segment)) {
        const Bond &bond = family[bonds.bond];
        const Mandel direction = dyad(direction_of(bond));
        for (int lane = 0; lane < segment_length; ++lane)
          weights[bonds.bond].value[lane] =
              complete.patterns()[bonds.pattern].value[lane] *
              contract(direction,
                       mandel_at(layout, first + lane + (lists == &spreading_ ? bond.shift : 0)));
      }
      return true;
    });
}

void DilatationTerm::sum_extensions(const Tile &tile, const double *u, double *sums) const
{
  const WindowLayout &layout = body().layout();
  const auto work = workspaces_.borrow();
  double *const window = work->tensor.origin();
  const std::optional<double> uniform = gauges_.uniform_gauge(tile);
  if (uniform || has_lists(tile)) {
    if (uniform)
      summation_.apply(*scalar_gather_, tile, u, window);
    else
      listed_gather_->apply(tile, u, window, false);
    body().points().compact(tile, window, 1, sums, 0);
    if (uniform)
      std::transform(sums, sums + tile.size(), sums,
                     [gauge = *uniform](double sum) { return gauge * sum; });
    return;
  }
  summation_.apply(*tensor_gather_, tile, u, window);
  const auto gauge = on_tile(gauges_.gauges(), tile, symmetric_size(layout.dim));
  std::fill_n(sums, tile.size(), 0.);
  tile.for_each_run(tile.box(), [&](const Cell &cell, std::uint32_t first, int length) {
    for (int c = 0; c < symmetric_size(layout.dim); ++c)
      accumulate_products(length, 1, gauge[c] + first,
                          window + tile.shift_of(layout, cell) + c * layout.component,
                          sums + first);
  });
}

void DilatationTerm::prepare(const Force &force, const Vector &u, Forces forces)
{
  const int dim = body().dim();
  const double *const swelling = forces == Forces::whole ? body().free_strain().field() : nullptr;
  gauges_.refresh();
  force.for_each_window(u, [&](const Tile &tile, const double *window) {
    double *const pressure = on_tile(pressures_, tile, 1)[0];
    sum_extensions(tile, window, pressure);
    const auto own = on_tile(u, tile, dim);
    const auto gradient = gauges_.own_gradients(tile);
    for (int a = 0; a < dim && !gauges_.uniform_gauge(tile); ++a)
      accumulate_products(tile.size(), -1, gradient[a], own[a], pressure);
    const double *const modulus = gauges_.moduli(tile);
    for (std::size_t i = 0; i < tile.size(); ++i)
      pressure[i] = modulus[i] * (pressure[i] -
                                  (swelling != nullptr ? dim * swelling[tile.place.first + i] : 0));
  });
  Fields::exchange(*pressures_);
}

void DilatationTerm::apply(const Tile &tile, const double *, Forces, double *f) const
{
  const WindowLayout &layout = body().layout();
  const PointSet &points = body().points();
  const auto work = workspaces_.borrow();
  double *const pressure = work->scalar.origin();
  points.gather(tile, values(*pressures_), 1, 0, pressure);
  if (has_lists(tile))
    listed_spread_->apply(tile, pressure, f, true);
  else if (const std::optional<double> uniform = gauges_.uniform_gauge(tile)) {
    summation_.apply(*scalar_spread_, tile, pressure, work->force.origin());
    add_window(layout, tile, layout.dim, *uniform, work->force.origin(), f);
  } else {
    double *const tensor = work->tensor.origin();
    points.gather(tile, values(gauges_.gauges()), symmetric_size(layout.dim), 0, tensor);
    for (int c = 0; c < symmetric_size(layout.dim); ++c)
      multiply_windows(layout, pressure, tensor + c * layout.component,
                       tensor + c * layout.component);
    summation_.apply(*tensor_spread_, tile, tensor, work->force.origin());
    add_window(layout, tile, layout.dim, 1, work->force.origin(), f);
  }
  if (gauges_.uniform_gauge(tile))
    return;
  const auto gradient = gauges_.own_gradients(tile);
  tile.for_each_run(tile.box(), [&](const Cell &cell, std::uint32_t first, int length) {
    const std::ptrdiff_t shift = tile.shift_of(layout, cell);
    for (int a = 0; a < layout.dim; ++a)
      accumulate_products(length, 1, pressure + shift, gradient[a] + first,
                          f + shift + a * layout.component);
  });
}

double DilatationTerm::energy(const Tile &tile, const double *) const
{
  const double *const pressure = on_tile(pressures_, tile, 1)[0];
  const double *const modulus = gauges_.moduli(tile);
  double sum = 0;
  for (std::size_t i = 0; i < tile.size(); ++i)
    sum += modulus[i] == 0 ? 0 : pressure[i] * pressure[i] / modulus[i];
  return sum / 2;
}
} // namespace perideal
