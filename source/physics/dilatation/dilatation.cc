#include "physics/dilatation/dilatation.h"

#include "grid/field_place.h"
#include "model/stress_laws.h"

namespace perideal
{
namespace
{
/// In a body whose bonds snap, the energy of a damaged point's dilatation is at most this many
/// times that of its bonds. Each bond that breaks changes the fit, and so θ. Without the limit, a
/// point with few bonds left would gain more energy by that than the bond gave up, and could outrun
/// the time step.
constexpr double damaged_dilatation_limit = 3;
} // namespace

Failure failure_for_dilatation(const Problem &problem)
{
  return can_tear(problem.materials) ? Failure::softening
                                     : failure_of(problem.materials, problem.interfaces);
}

Dilatation dilatation_from(const Body &body, const MandelMatrix &moments, std::size_t point)
{
  const Mandel identity = identity_tensor(body.dim());
  const Mandel gauge = solve_moments(body, moments, identity);
  // θ² ≤ (a·I) Σ κ e² by Cauchy and Schwarz, so with this floor no point's energy is negative.
  const double floor = -0.9 / (2 * contract(gauge, identity));
  const double modulus = body.materials().constants(body.materials().at(point)).dilatation_modulus;
  return {gauge, gauge == Mandel{} ? 0 : std::max(modulus, floor), {}, 1. * body.dim()};
}

Dilatation dilatation_at(const Neighbourhood &neighbourhood, const Cell &cell, Failure failure,
                         Holding holding)
{
  const Body &body = neighbourhood.body();
  const bool in_series = failure == Failure::softening;
  const auto share_of = [&](const Neighbour &neighbour) {
    return holding == Holding::intact && neighbour.is_removed ? 0 : neighbour.share;
  };
  MandelMatrix moments{};
  neighbourhood.for_each_bond(cell, [&](const Neighbour &neighbour) {
    add_square(moments.data(), body.dim(),
               (in_series ? 1 : share_of(neighbour)) * neighbour.intact_stiffness(),
               strain_gauge(neighbour.bond));
  });
  Dilatation dilatation = dilatation_from(body, moments, neighbourhood.point_at(cell));

  bool is_damaged = false;
  double lost_stiffness = 0;
  double lost_dilatation = 0;
  neighbourhood.for_each_bond(cell, [&](const Neighbour &neighbour) {
    const double share = share_of(neighbour);
    const double c = contract(dilatation.gauge, strain_gauge(neighbour.bond));
    is_damaged = is_damaged || share < 1;
    dilatation.own_gradient = dilatation.own_gradient + share * neighbour.intact_stiffness() * c *
                                                            direction_of(neighbour.bond);
    lost_stiffness += (1 - share) * neighbour.intact_stiffness() * c * c;
    lost_dilatation += (1 - share) * neighbour.intact_stiffness() * c * neighbour.bond.length;
  });
  if (in_series) {
    dilatation.modulus /= 1 + 2 * dilatation.modulus * lost_stiffness;
    dilatation.free_dilatation -= lost_dilatation;
  } else if (is_damaged && failure == Failure::sudden && dilatation.modulus > 0)
    dilatation.modulus = std::min(
        dilatation.modulus,
        damaged_dilatation_limit / (2 * contract(dilatation.gauge, identity_tensor(body.dim()))));
  return dilatation;
}

DilatationBase::DilatationBase(const Body &body, Failure failure)
    : body_(body), failure_(failure), pressures_(body.fields().make(1)),
      gauges_(body.fields().make(symmetric_size(body.dim()))),
      pressure_values_(values(*pressures_)), gauge_values_(values(*gauges_))
{
}

double DilatationBase::gauge_along(std::size_t point, const Bond &bond) const
{
  const int size = symmetric_size(body_.dim());
  const FieldPlace place(body_.points(), point);
  const Mandel direction = dyad(bond.xi);
  double sum = 0;
  for (int i = 0; i < size; ++i)
    sum += place.value(gauge_values_, size, i) * direction[i];
  return sum * bond.inverse_length_squared;
}

double DilatationBase::extra_stretch_bound(const Tile &tile, std::uint32_t first, int count) const
{
  const int dim = body_.dim();
  const TileValues<const double> gauge(gauge_values_, tile, symmetric_size(dim));
  const double *const pressure = pressure_values_ + tile.offset(1, 0);
  double highest = 0;
  for (std::uint32_t point = first; point < first + count; ++point) {
    // The eigenvalues of a lie within this spread of their mean.
    const double mean =
        (gauge[0][point] + gauge[2][point] + (dim == 3 ? gauge[5][point] : 0)) / dim;
    double square = 0;
    for (int i = 0; i < symmetric_size(dim); ++i)
      square += gauge[i][point] * gauge[i][point];
    const double spread =
        std::sqrt(std::abs(square - dim * mean * mean) * (dim - 1) / dim) + 1e-7 * std::abs(mean);
    highest = std::max(highest, pressure[point] * mean + std::abs(pressure[point]) * spread);
  }
  return 2 * highest;
}

double DilatationBase::cross_energy(const Neighbourhood &neighbourhood, const Cell &cell,
                                    const double *u, const double *v, double dt) const
{
  const Dilatation dilatation = dilatation_at(neighbourhood, cell, failure_);
  double theta = -dilatation.free_dilatation * body_.free_strain().at(neighbourhood.point_at(cell));
  double earlier_theta = theta;
  neighbourhood.for_each_holding_bond(cell, [&](const Neighbour &neighbour) {
    const double weight =
        neighbour.stiffness() * contract(dilatation.gauge, strain_gauge(neighbour.bond));
    const Position now = difference_between(body_.points(), u, neighbour.p, neighbour.q);
    const Position before =
        v == nullptr ? now
                     : now - dt * difference_between(body_.points(), v, neighbour.p, neighbour.q);
    theta += weight * body_.deformation(neighbour.bond, now).extension;
    earlier_theta += weight * body_.deformation(neighbour.bond, before).extension;
  });
  return dilatation.modulus * theta * earlier_theta / 2;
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
  if (!bound.is_certain && failure_ == Failure::sudden)
    bound.growth =
        damaged_dilatation_limit / 3 * body_.family().total() * body_.factors().interior() *
        masses.greatest_ratio([&](int material) { return materials.stiffest_bond(material); });
  return bound;
}
} // namespace perideal
