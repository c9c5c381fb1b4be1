#include "physics/fracture/description.h"

#include "base/text.h"

namespace perideal
{
namespace
{
/// The modulus E′ in K² = E′ G of a material, or that of the bonds of an interface.
double toughness_modulus(const Body &body, const BondLaw &law)
{
  for (int index = 0; index < body.materials().size(); ++index)
    if (const Material &material = body.materials().given(index);
        law.section == "Materials/" + material.name) {
      const bool is_plane_stress = body.dim() == 2 && body.model().plane == Plane::stress;
      return material.elastic_modulus /
             (is_plane_stress ? 1
                              : 1 - std::pow(body.materials().constants(index).poisson_ratio, 2));
    }
  return law.bond_modulus * (body.dim() == 2 ? 1 : 16. / 15);
}

std::string describe_sudden(const Body &body, const BondLaw &law)
{
  const Family &family = body.family();
  const double stiffness =
      law.bond_modulus / (family.axial_modulus() * (body.dim() == 2 ? 8. / 9 : 5. / 6));
  const double energy = stiffness * family.crossing_stiffness() * law.onset * law.onset / 2;
  return concat("bonds snap at a critical stretch of ", rounded(law.onset, 4), ": strength about ",
                rounded(law.bond_modulus * law.onset, 3), ", toughness above ",
                rounded(std::sqrt(toughness_modulus(body, law) * energy), 3),
                " (by 20% at a horizon of 3 spacings)");
}

std::string describe_softening(const Body &body, const BondLaw &law)
{
  const std::string toughness =
      "toughness " +
      rounded(std::sqrt(toughness_modulus(body, law) * *law.strength.fracture_energy), 4);
  if (law.kind == BondLaw::Kind::brittle)
    return concat("brittle, ", toughness, ", strength about ",
                  rounded(law.bond_modulus * law.onset, 3), " on this grid");
  const double greatest = std::min(law.greatest_strength, law.strength_limit);
  return concat(law.is_exponential() ? "exponential" : "linear", " softening, ", toughness,
                ", strength ", rounded(law.least_strength, 4),
                greatest > law.least_strength ? " to " + rounded(greatest, 4) : "",
                law.strength.weibull_modulus ? " before its scatter" : "");
}
} // namespace

void describe_law(const Body &body, const BondLaw &law, std::int64_t n_limited, Remarks &remarks)
{
  if (law.kind == BondLaw::Kind::unbreakable)
    return;
  remarks.lines.emplace_back("fracture", law.section.substr(law.section.find('/') + 1) + ": " +
                                             (law.kind == BondLaw::Kind::sudden
                                                  ? describe_sudden(body, law)
                                                  : describe_softening(body, law)));
  if (!law.strength.tensile_strength)
    return;

  // The limit grows with the inverse root of the spacing.
  const std::string cure =
      law.greatest_strength > law.strength_limit
          ? " A spacing of " +
                rounded(0.99 * body.grid().spacing *
                            std::pow(law.strength_limit / law.greatest_strength, 2),
                        3) +
                " or less would give it."
          : " A finer grid would give more.";
  const std::string start = law.section + "/Tensile strength: this grid can give no more than " +
                            rounded(law.strength_limit, 3);
  if (law.kind == BondLaw::Kind::brittle)
    remarks.warnings.push_back(concat(start,
                                      " with that Fracture energy. The bonds keep their toughness, "
                                      "and fail at a stress of about ",
                                      rounded(law.bond_modulus * law.onset, 3), ".", cure));
  else if (n_limited > 0)
    remarks.warnings.push_back(
        concat(start, ", and ", grouped(n_limited), " points are held down to that.", cure));
}
} // namespace perideal
