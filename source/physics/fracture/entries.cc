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
                    "rate. Give it in place of Critical stretch.")};
}
} // namespace

void fracture_entries(const Section &deck, Problem &problem)
{
  const Section materials = deck.subsection("Materials");
  materials.for_each_named(problem.materials, [](const Section &section, Material &material) {
    section.add_at_most_one_of(strength_entries(material.strength));
  });

  const Section interfaces = deck.subsection("Interfaces");
  interfaces.for_each_named(problem.interfaces, [](const Section &section, Interface &interface) {
    section.add_one_of(strength_entries(interface.strength));
  });

  const Section fracture = deck.subsection("Fracture");
  fracture.add(entry::function_of_space(
      "No-fail region", problem.fracture.no_fail_region,
      "A bond never breaks if one of its ends lies where this expression in x, y, z is not 0."));
  fracture.add(entry::flag("Screening", problem.fracture.screening,
                           "Whether the test for broken bonds skips those that provably hold. "
                           "Testing every bond is slower, and gives the same result.")
                   .may_change_on_resume());
}
} // namespace perideal
