#include "physics/thermal/thermal_term.h"

#include "summation/tile_moments.h"

namespace perideal
{
ThermalTerm::ThermalTerm(const Summation &summation)
    : summation_(summation), push_(prepare_push_sum(summation)),
      square_(summation.prepare(1, 1, false,
                                [](const Bond &bond, double *row) {
                                  row[0] = bond.stiffness;
                                  row[1] = dot(bond.xi, bond.xi);
                                })),
      workspaces_([&layout = summation.body().layout()] {
        return std::make_unique<Workspace>(Workspace{Window(layout, 1), Window(layout, 1),
                                                     Window(layout, layout.dim),
                                                     Window(layout, layout.dim)});
      })
{
}

template <typename Action>
void ThermalTerm::sum_both_ends(const PreparedSum &kernel, const Tile &tile,
                                const Action &action) const
{
  const Body &body = summation_.body();
  const auto work = workspaces_.borrow();
  body.points().gather(tile, body.free_strain().field(), 1, 0, work->strain.origin());
  body.points().gather_mask(tile, work->body.origin());
  summation_.apply(kernel, tile, work->strain.origin(), work->far.origin());
  summation_.apply(kernel, tile, work->body.origin(), work->near.origin());
  tile.for_each_point([&](const Cell &cell, std::uint32_t) {
    const std::ptrdiff_t shift = tile.shift_of(body.layout(), cell);
    const double strain = work->strain.origin()[shift];
    for (int c = 0; c < kernel.kernel().outputs; ++c) {
      const std::ptrdiff_t place = shift + c * body.layout().component;
      action(place, work->far.origin()[place] + strain * work->near.origin()[place], strain);
    }
  });
}

void ThermalTerm::apply(const Tile &tile, const double *, Forces forces, double *f) const
{
  if (forces == Forces::whole)
    sum_both_ends(*push_, tile,
                  [&](std::ptrdiff_t place, double sum, double) { f[place] -= sum / 2; });
}

double ThermalTerm::energy(const Tile &tile, const double *u) const
{
  double total = 0;
  sum_both_ends(*push_, tile,
                [&](std::ptrdiff_t place, double sum, double) { total += u[place] * sum / 2; });
  // Each end books its own ε's share of (ε_p + ε_q)².
  sum_both_ends(*square_, tile,
                [&](std::ptrdiff_t, double sum, double strain) { total += strain * sum / 8; });
  return total;
}
} // namespace perideal
