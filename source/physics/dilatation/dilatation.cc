#include "physics/dilatation/dilatation.h"

namespace perideal
{
namespace
{
/// In a body that can break, the energy of a damaged point's dilatation is at most this many times
/// that of its bonds. Each bond that breaks changes the fit, and so θ. Without the limit, a point
/// with few bonds left would gain more energy by that than the bond gave up, and could outrun the
/// time step.
constexpr double damaged_dilatation_limit = 3;
} // namespace

Dilatation dilatation_from(const Body &body, const MandelMatrix &moments, std::size_t point)
{
  const Mandel identity = identity_tensor(body.dim());
  const Mandel gauge = solve_moments(body, moments, identity);
  // θ² ≤ (a·I) Σ κ e² by Cauchy and Schwarz, so with this floor no point's energy is negative.
  const double floor = -0.9 / (2 * contract(gauge, identity));
  const double modulus = body.materials().constants(body.materials().at(point)).dilatation_modulus;
  return {gauge, gauge == Mandel{} ? 0 : std::max(modulus, floor), {}};
}

Dilatation dilatation_at(const Neighbourhood &neighbourhood, const Cell &cell)
{
  const Body &body = neighbourhood.body();
  Dilatation dilatation =
      dilatation_from(body, moments_at(neighbourhood, cell), neighbourhood.point_at(cell));
  bool is_damaged = false;
  neighbourhood.for_each_bond(cell, [&](const Neighbour &neighbour) {
    is_damaged = is_damaged || neighbour.is_broken;
    if (!neighbour.is_broken)
      dilatation.own_gradient =
          dilatation.own_gradient + neighbour.stiffness() *
                                        contract(dilatation.gauge, strain_gauge(neighbour.bond)) *
                                        direction_of(neighbour.bond);
  });
  if (is_damaged && body.can_break() && dilatation.modulus > 0)
    dilatation.modulus = std::min(
        dilatation.modulus,
        damaged_dilatation_limit / (2 * contract(dilatation.gauge, identity_tensor(body.dim()))));
  return dilatation;
}

StiffnessBound DilatationBase::stiffness_bound(const Masses &masses) const
{
  const Materials &materials = body_.materials();
  StiffnessBound bound;
  bound.exceeds_interior_rows = true;
  // A negative β only softens the body.
  bound.is_certain = masses.greatest_ratio([&](int material) {
    return materials.constants(material).dilatation_modulus;
  }) == 0;
  // Broken bonds steepen the dilatations, up to their limit on a point with a third of its bonds
  // left.
  if (!bound.is_certain && body_.can_break())
    bound.growth =
        damaged_dilatation_limit / 3 * body_.family().total() * body_.factors().interior() *
        masses.greatest_ratio([&](int material) { return materials.stiffest_bond(material); });
  return bound;
}
} // namespace perideal
