#include "model/strain_fit.h"

namespace perideal
{
namespace
{
/// Sums the gradients of a dilatation. `for_each_bond` gives each bond with its κ.
template <typename ForEachBond>
void add_gradients(Dilatation &dilatation, const ForEachBond &for_each_bond)
{
  for_each_bond([&](const Bond &bond, double stiffness) {
    const double slope = stiffness * contract(dilatation.gauge, strain_gauge(bond));
    dilatation.own_gradient = dilatation.own_gradient + slope * direction_of(bond);
    dilatation.squared_gradient += slope * slope;
  });
  dilatation.squared_gradient += dot(dilatation.own_gradient, dilatation.own_gradient);
}

double corner_gradient(const Body &body)
{
  const auto for_each_bond = [&](const auto &action) {
    for (const Bond &bond : body.family().bonds())
      if (*std::min_element(bond.offset.begin(), bond.offset.end()) >= 0)
        action(bond, bond.stiffness);
  };
  MandelMatrix moments{};
  for_each_bond([&](const Bond &bond, double stiffness) {
    add_square(moments, body.dim(), stiffness, strain_gauge(bond));
  });
  Dilatation corner{solve_moments(body, moments, identity_tensor(body.dim())), 0, {}, 0};
  add_gradients(corner, for_each_bond);
  return corner.squared_gradient;
}
} // namespace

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
    add_square(moments, neighbourhood.body().dim(), neighbour.stiffness(),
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
  return {gauge, gauge == Mandel{} ? 0 : std::max(modulus, floor), {}, 0};
}

Dilatation dilatation_at(const Neighbourhood &neighbourhood, const Cell &cell)
{
  const Body &body = neighbourhood.body();
  Dilatation dilatation =
      dilatation_from(body, moments_at(neighbourhood, cell), neighbourhood.point_at(cell));
  bool is_damaged = false;
  add_gradients(dilatation, [&](const auto &action) {
    neighbourhood.for_each_bond(cell, [&](const Neighbour &neighbour) {
      is_damaged = is_damaged || neighbour.is_broken;
      if (!neighbour.is_broken)
        action(neighbour.bond, neighbour.stiffness());
    });
  });
  // A few bonds that are nearly in line make a steep fit. Without a limit, breaking could stiffen a
  // point past any time step that was stable at the start.
  if (is_damaged && dilatation.modulus > 0 &&
      dilatation.squared_gradient > body.steepest_dilatation())
    dilatation.modulus *= body.steepest_dilatation() / dilatation.squared_gradient;
  return dilatation;
}

double steepest_dilatation(const Body &body)
{
  std::vector<double> steepest(body.points().tiles().size() + 1, corner_gradient(body));
  body.points().for_each_tile([&](const Tile &tile) {
    if (body.removed().n_broken_ends(tile) == 0)
      return;
    const Neighbourhood neighbourhood(body, tile);
    body.removed().for_each_damaged_cell(tile, [&](const Cell &cell, int) {
      steepest[tile.index] =
          std::max(steepest[tile.index], dilatation_at(neighbourhood, cell).squared_gradient);
    });
  });
  // With room for the convolutions' approximation.
  return (1 + 1e-5) * body.communicator().max(*std::max_element(steepest.begin(), steepest.end()));
}
} // namespace perideal
