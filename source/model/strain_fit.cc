#include "model/strain_fit.h"

namespace perideal
{
MandelMatrix interior_moments(const Body &body)
{
  const double scale = 2 * body.factors().interior();
  const double shear = scale * body.family().shear_modulus();
  MandelMatrix moments{};
  for (int a = 0; a < body.dim(); ++a) {
    const int normal = symmetric_index(a, a);
    moments[symmetric_index(normal, normal)] = scale * body.family().axial_modulus();
    for (int b = 0; b < a; ++b) {
      moments[symmetric_index(normal, symmetric_index(b, b))] = shear;
      moments[symmetric_index(symmetric_index(a, b), symmetric_index(a, b))] = 2 * shear;
    }
  }
  return moments;
}

MandelMatrix moments_at(const Neighbourhood &neighbourhood, const Cell &cell)
{
  MandelMatrix moments{};
  neighbourhood.for_each_intact_bond(cell, [&](const Neighbour &neighbour) {
    add_square(moments.data(), neighbourhood.body().dim(), neighbour.stiffness(),
               strain_gauge(neighbour.bond));
  });
  return moments;
}

Mandel extension_moments(const Neighbourhood &neighbourhood, const Cell &cell, const double *u)
{
  const Body &body = neighbourhood.body();
  Mandel sum{};
  neighbourhood.for_each_intact_bond(cell, [&](const Neighbour &neighbour) {
    const Deformation whole =
        body.deformation(neighbour.bond, difference_along(body.layout(), neighbour.bond, u));
    add_multiple(sum, neighbour.stiffness() * whole.extension, strain_gauge(neighbour.bond));
  });
  return sum;
}

Mandel elastic_strain(const Body &body, std::size_t point, const MandelMatrix &moments,
                      Mandel extensions)
{
  if (body.heating().exists())
    add_multiple(extensions, -body.heating().strain(point),
                 multiply(moments, identity_tensor(body.dim())));
  return solve_moments(body, moments, extensions);
}

Mandel solve_moments(const Body &body, const MandelMatrix &moments, const Mandel &right)
{
  // A convolution leaves rounding of this size where the sum is zero.
  return pseudo_solve(moments, body.dim(), right, 1e-13 * body.family().axial_modulus());
}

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
} // namespace perideal
