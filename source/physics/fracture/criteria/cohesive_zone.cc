#include "physics/fracture/criteria/cohesive_zone.h"

#include "base/text.h"
#include "physics/fracture/criteria/stress_search.h"
#include "physics/fracture/steering/tune.h"

#include <perideal/base/errors.h>

namespace perideal
{
namespace
{
/// The sum Σ k r² ξ_y s² over ξ_y > 0, where s is a cohesive bond's onset under a unit strain along
/// y.
double cohesive_crossing_stiffness(const Body &body)
{
  double sum = 0;
  double all = 0;
  for (const Bond &bond : body.family().bonds()) {
    const double crossing = bond.stiffness * bond.length * bond.length * std::abs(bond.xi[1]);
    const double stretch =
        uniaxial_stretch(body.dim(), bond.xi[1] * bond.xi[1] * bond.inverse_length_squared);
    (void)stretch;
    sum += crossing * std::pow((body.dim() == 2 ? 8. / 9 : 5. / 6) * bond.xi[1] * bond.xi[1] *
                                   bond.inverse_length_squared,
                               2);
    all += crossing;
  }
  // A thin grid lists only a part of the family.
  return body.family().crossing_stiffness() * (all > 0 ? sum / all : 1);
}

CohesiveZone::Strengths strengths_of(const BondLaw &law, const Body &body)
{
  const std::string entry = law.section + "/Tensile strength";
  CohesiveZone::Strengths own;
  body.communicator().together([&] {
    body.points().for_each_known_point([&](const Cell &cell, std::size_t point) {
      if (const int material = body.materials().at(point);
          material != law.materials[0] && material != law.materials[1])
        return;
      const double strength =
          finite_value(*law.strength.tensile_strength, body.grid(), cell, 0, entry);
      if (strength <= 0)
        throw InputError(entry, concat("must be above zero, but is ", strength, " at ",
                                       as_text(centre_of(body.grid(), cell), body.dim()), "."));
      own.least = std::min(own.least, strength);
      own.greatest = std::max(own.greatest, strength);
    });
  });
  return {body.communicator().min(own.least), body.communicator().max(own.greatest),
          law.bond_modulus * std::sqrt(*law.strength.fracture_energy /
                                       (law.stiffness * cohesive_crossing_stiffness(body)))};
}
} // namespace

bool CohesiveZone::adopt(BondLaw &law, const Body &body)
{
  if (!law.strength.tensile_strength)
    return false;
  const Strengths &strengths = strengths_[law.number] = strengths_of(law, body);
  if (strengths.least > strengths.limit)
    return false;
  law.estimated_onset = strengths.least / law.bond_modulus;
  return true;
}

std::unique_ptr<FailureSearch> CohesiveZone::make_search(const System &system,
                                                         const BondMeasure &measure,
                                                         const FractureParameters &parameters)
{
  auto search = std::make_unique<StressSearch>(*this, system, measure, parameters);
  for (auto &[number, strengths] : strengths_)
    strengths.n_limited = system.body->communicator().sum(strengths.n_limited);
  return search;
}

SofteningRange CohesiveZone::across_crack(const BondLaw &law, const Body &body, const Bond &bond,
                                          std::size_t p, std::size_t q, double cosine) const
{
  const double strength = std::min(of_points_[p], of_points_[q]);
  return {strength / (law.stiffness * body.family().axial_modulus()) *
              std::max(cosine * cosine, TUNE(cf, 0.05)),
          critical_opening(law, strength) * std::max(cosine, TUNE(cw, 0.1)) / bond.length};
}

double CohesiveZone::limited_strength(const BondLaw &law, double strength)
{
  Strengths &strengths = strengths_.at(law.number);
  strengths.n_limited += strength > strengths.limit ? 1 : 0;
  return std::min(strength, strengths.limit);
}

double CohesiveZone::critical_opening(const BondLaw &law, double strength) const
{
  const double elastic_share = std::pow(strength / strengths_.at(law.number).limit, 2) / 2;
  return *law.strength.fracture_energy * (1 - elastic_share) / (law.curve->whole_area() * strength);
}

std::string CohesiveZone::describe(const BondLaw &law, const Body &) const
{
  const Strengths &strengths = strengths_.at(law.number);
  const double greatest = std::min(strengths.greatest, strengths.limit);
  return concat(law.curve->name(), " softening, toughness ",
                rounded(law.toughness(*law.strength.fracture_energy), 4), ", strength ",
                rounded(strengths.least, 4),
                greatest > strengths.least ? " to " + rounded(greatest, 4) : "",
                law.strength.weibull_modulus ? " before its scatter" : "");
}

void CohesiveZone::warn(const BondLaw &law, const Body &body, Remarks &remarks) const
{
  if (strengths_.count(law.number) == 0)
    return;
  const auto [least, greatest, limit, n_limited] = strengths_.at(law.number);
  // The limit grows with the inverse root of the spacing.
  const std::string cure =
      greatest > limit
          ? concat(" A spacing of ",
                   rounded(0.99 * body.grid().spacing * std::pow(limit / greatest, 2), 3),
                   " or less would give it.")
          : " A finer grid would give more.";
  const std::string start =
      law.section + "/Tensile strength: this grid can give no more than " + rounded(limit, 3);
  if (least > limit)
    remarks.warnings.push_back(concat(start,
                                      " with that Fracture energy. The bonds keep their toughness, "
                                      "and fail at a stress of about ",
                                      rounded(law.bond_modulus * law.onset, 3), ".", cure));
  else if (n_limited > 0)
    remarks.warnings.push_back(
        concat(start, ", and ", grouped(n_limited), " points are held down to that.", cure));
}
} // namespace perideal
