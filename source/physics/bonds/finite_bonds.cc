#include "physics/bonds/finite_bonds.h"

#include "base/require.h"
#include "kernels/bond_sums.h"
#include "kernels/finite_sums.h"

#include <numeric>

namespace perideal
{
FiniteBonds::FiniteBonds(const Summation &summation)
    : BondTerm(summation.body()), summation_(summation),
      scalars_([this] { return std::make_unique<Window>(body().layout(), 1); })
{
  require(summation.method() == Method::stencil, "finite kinematics has lists of all bonds");
}

template <typename Action>
void FiniteBonds::for_each_segment(const Tile &tile, const Action &action) const
{
  const auto window = scalars_.borrow();
  const FreeStrain &strain = body().free_strain();
  if (strain.exists())
    body().points().gather(tile, strain.field(), 1, 0, window->origin());
  for_each_intact_list(body(), summation_.complete_lists(), tile,
                       [&](std::ptrdiff_t shift, const BondList &list) {
                         action(shift, list, strain.exists() ? window->origin() + shift : nullptr);
                       });
}

void FiniteBonds::apply(const Tile &tile, const double *u, Forces forces, double *f) const
{
  const WindowLayout &layout = body().layout();
  const std::vector<Bond> &family = body().family().bonds();
  if (!summation_.is_direct(tile)) // it has no bond
    return clear_window(layout, tile, layout.dim, f);
  for_each_segment(tile, [&](std::ptrdiff_t shift, const BondList &list, const double *strain) {
    if (forces == Forces::whole)
      sum_finite_bonds(FiniteSummand::force, layout, family, list, u + shift, strain,
                       Target::set(f + shift));
    else
      sum_bond_forces(layout, family, list, u + shift, Target::set(f + shift));
  });
}

double FiniteBonds::energy(const Tile &tile, const double *u) const
{
  LaneValues sums{};
  for_each_segment(tile, [&](std::ptrdiff_t shift, const BondList &list, const double *strain) {
    sum_finite_bonds(FiniteSummand::energy, body().layout(), body().family().bonds(), list,
                     u + shift, strain, Target::add(sums.value.data(), 0.25));
  });
  return std::accumulate(sums.value.begin(), sums.value.end(), 0.);
}
} // namespace perideal
