#include "solvers/stability.h"

#include "base/text.h"
#include "model/strain_fit.h"
#include "solvers/lanczos.h"

#include <perideal/base/errors.h>

namespace perideal
{
namespace
{
/// The stiffest bond that a point of a material can have, over the family's, before any correction.
double stiffest_bond(const Materials &materials, int material)
{
  double most = 0;
  for (int other = 0; other < materials.size(); ++other)
    most = std::max(most, materials.stiffness(material, other));
  return most;
}

/// The greatest of a stiffness over the mass, among the materials.
double greatest_ratio(const Body &body, const Masses &masses,
                      const std::function<double(int)> &stiffness)
{
  double most = 0;
  for (int material = 0; material < body.materials().size(); ++material)
    most = std::max(most, stiffness(material) / masses.of_material(material));
  return most;
}

/// The bonds give no ω² above this, whatever the body's shape and cracks.
double bond_bound(const Body &body, const Masses &masses)
{
  return 2 * body.family().total() * body.factors().largest_correction() *
         greatest_ratio(body, masses,
                        [&](int material) { return stiffest_bond(body.materials(), material); });
}

/// β/ρ, where it is positive.
double dilatation_ratio(const Body &body, const Masses &masses)
{
  return greatest_ratio(body, masses, [&](int material) {
    return body.materials().constants(material).dilatation_modulus;
  });
}

double estimate(const System &system, const Masses &masses, double tolerance)
{
  const double bound = bond_bound(*system.body, masses);
  const double found = largest_eigenvalue(system, masses, bound, tolerance);
  // A body with no free bond has no limit, but its grips need steps.
  return found > 0 ? found : bound;
}

/// What cracks may add to ω². Broken bonds only soften a bond-based body, but they steepen the
/// dilatations of a state-based one, up to their limit on a point that has a third of its bonds
/// left.
double crack_allowance(const Body &body, const Masses &masses)
{
  if (!body.can_break() || dilatation_ratio(body, masses) == 0)
    return 0;
  return damaged_dilatation_limit / 3 * body.family().total() * body.factors().interior() *
         greatest_ratio(body, masses,
                        [&](int material) { return stiffest_bond(body.materials(), material); });
}

/// Seven bits, which keeps the operators' different rounding out of a choice.
double rounded_down(double value)
{
  const int exponent = std::ilogb(value) - 7;
  return std::ldexp(std::floor(std::ldexp(value, -exponent)), exponent);
}

constexpr double rough = 2.5e-3;
} // namespace

double stability_limit(const System &system, double tolerance)
{
  return 2 / std::sqrt(estimate(system, Masses::densities(*system.body), tolerance));
}

double choose_time_step(const System &system, const std::optional<double> &wanted)
{
  const Body &body = *system.body;
  const Masses masses = Masses::densities(body);
  const double safe = 2 / std::sqrt(bond_bound(body, masses));
  if (!wanted) {
    constexpr double share_of_limit = 0.8;
    const double limit =
        2 / std::sqrt(estimate(system, masses, rough) + crack_allowance(body, masses));
    return safe * rounded_down(share_of_limit * limit / safe);
  }
  if (*wanted <= safe && dilatation_ratio(body, masses) == 0)
    return *wanted;
  double limit = stability_limit(system, rough);
  if (*wanted > 0.97 * limit && *wanted <= limit)
    limit = stability_limit(system, 2.5e-5);
  if (*wanted > limit)
    throw InputError("Solver/Time step",
                     concat(*wanted, " is unstable: the stability limit is ", rounded(limit, 4),
                            ". Use a shorter step, or 'auto'."));
  return *wanted;
}

Masses relaxation_masses(const System &system)
{
  const Body &body = *system.body;
  std::vector<double> masses(body.materials().size());
  for (int material = 0; material < body.materials().size(); ++material)
    masses[material] = body.family().absolute_row_sum() / 4 * body.factors().interior() *
                       stiffest_bond(body.materials(), material);
  // A quarter of an interior row's Σ|A_ij| may be too little where bonds are corrected, or θ
  // counts.
  if (body.is_state_based() || body.model().surface_correction != SurfaceCorrection::none) {
    const Masses trial(body, masses);
    const double growth =
        rounded_down(1.15 * (estimate(system, trial, rough) + crack_allowance(body, trial)) / 4);
    for (double &mass : masses)
      mass *= std::max(1., growth);
  }
  return {body, masses};
}
} // namespace perideal
