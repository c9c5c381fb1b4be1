#include "physics/fracture/entries.h"

namespace perideal
{
namespace
{
/// The ways to say when a bond breaks, which exclude each other.
std::vector<Entry> strength_entries(Strength &strength)
{
  return {
      entry::number(
          "Critical stretch", strength.critical_stretch,
          "A bond breaks for good when its stretch (elongation over length) reaches this value."),
      entry::number("Fracture energy", strength.fracture_energy,
                    "The energy that a crack takes per area, which is the critical energy release "
                    "rate: toughness^2 over the modulus. Give it in place of Critical stretch.")};
}

void add_softening(const Section &section, Strength &strength)
{
  section.add(entry::function_of_space(
      "Tensile strength", strength.tensile_strength,
      "The stress at which a crack starts, as an expression in x, y, z. It needs a Fracture "
      "energy. Without it, the strength follows from that and the spacing."));
  section.add(entry::choice(
      "Softening", strength.softening,
      {{"auto", Softening::automatic},
       {"linear", Softening::linear},
       {"exponential", Softening::exponential},
       {"none", Softening::none}},
      "How the force of a failing bond falls. 'auto' is 'linear' with a Fracture energy, "
      "'exponential' with a Tensile strength too, and 'none' with a Critical stretch. "
      "With 'none' bonds snap, and the body is about 20% tougher than typed."));
}

void add_scatter(const Section &section, Strength &strength)
{
  section.add(entry::number(
      "Weibull modulus", strength.weibull_modulus,
      "Scatters the Tensile strength from point to point, by Weibull's law with this modulus."));
  section.add(entry::number(
      "Weibull volume", strength.weibull_volume,
      "The volume of the specimens of which 63% start to crack below the Tensile strength. A "
      "specimen may carry more before it parts. In 2D the volume includes the Thickness."));
}
} // namespace

void fracture_entries(const Section &deck, Problem &problem)
{
  const Section materials = deck.subsection("Materials");
  materials.for_each_named(problem.materials, [](const Section &section, Material &material) {
    section.add_at_most_one_of(strength_entries(material.strength));
    add_softening(section, material.strength);
    add_scatter(section, material.strength);
  });

  const Section interfaces = deck.subsection("Interfaces");
  interfaces.for_each_named(problem.interfaces, [](const Section &section, Interface &interface) {
    if (interface.bonded)
      section.add_one_of(strength_entries(interface.strength));
    else
      section.add_at_most_one_of(strength_entries(interface.strength));
    add_softening(section, interface.strength);
  });

  const Section fracture = deck.subsection("Fracture");
  fracture.add(entry::function_of_space(
      "No-fail region", problem.fracture.no_fail_region,
      "A bond never breaks if one of its ends lies where this expression in x, y, z is not 0."));
  fracture.add(entry::flag("Screening", problem.fracture.screening,
                           "Whether the tests for broken bonds and for yielding skip what provably "
                           "holds. Testing everything is slower, and gives the same result.")
                   .may_change_on_resume());
  fracture.add(entry::whole_number(
      "Seed", problem.fracture.seed, 0,
      "Picks one of the random fields of strength that a Weibull modulus gives."));
}
} // namespace perideal
