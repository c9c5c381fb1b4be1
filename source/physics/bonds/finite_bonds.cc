#include "physics/bonds/finite_bonds.h"

#include "kernels/bond_sums.h"
#include "kernels/finite_sums.h"

#include <numeric>

namespace perideal
{
FiniteBonds::FiniteBonds(const Body &body)
    : Operator(body), summation_(body, Method::stencil),
      scalars_([&body] { return std::make_unique<Window>(body.layout(), 1); })
{
}

template <typename Action>
void FiniteBonds::for_each_segment(const Tile &tile, const Action &action) const
{
  const auto strain = scalars_.borrow();
  const Heating &heating = body().heating();
  if (heating.exists())
    body().points().gather(tile, heating.field(), 1, 0, strain->origin());
  for_each_intact_list(body(), summation_.complete_lists(), tile,
                       [&](std::ptrdiff_t shift, const BondList &list) {
                         action(shift, list, heating.exists() ? strain->origin() + shift : nullptr);
                       });
}

void FiniteBonds::apply_to_window(const Tile &tile, const double *u, Forces forces, double *f) const
{
  const WindowLayout &layout = body().layout();
  const std::vector<Bond> &family = body().family().bonds();
  if (!summation_.is_direct(tile)) // it has no bond
    return clear_window(layout, tile, layout.dim, f);
  for_each_segment(tile, [&](std::ptrdiff_t shift, const BondList &list, const double *strain) {
    if (forces == Forces::whole)
      sum_finite_bond_forces(layout, family, list, u + shift, strain, Target::set(f + shift));
    else
      sum_bond_forces(layout, family, list, u + shift, Target::set(f + shift));
  });
}

double FiniteBonds::strain_energy(const Vector &u) const
{
  TileSums energy(body().points(), 1);
  for_each_window(u, [&](const Tile &tile, const double *window) {
    LaneValues sums{};
    for_each_segment(tile, [&](std::ptrdiff_t shift, const BondList &list, const double *strain) {
      sum_finite_bond_energies(body().layout(), body().family().bonds(), list, window + shift,
                               strain, Target::add(sums.value.data(), 0.25));
    });
    *energy.of(tile) = std::accumulate(sums.value.begin(), sums.value.end(), 0.);
  });
  return point_volume(body().grid()) * energy.totals()[0];
}
} // namespace perideal
