#include "physics/contact/surfaces/feature.h"

#include "physics/contact/springs/contact_term.h"
#include "physics/contact/surfaces/body_contact.h"
#include "physics/contact/surfaces/overlap_watch.h"
#include "solvers/choice.h"

#include <perideal/base/errors.h>

namespace perideal
{
namespace
{
/// How much stiffer the springs of crack faces act at a wide horizon. Their arms grow with it, but
/// their moments are taken up by adjacent points, so the stiffness grows with its square. Up to six
/// cells, the bound for short arms has room for that.
double leverage_of(const Body &body)
{
  constexpr double harmless_reach = 6;
  return std::max(1., std::pow(span_of(body.layout().reach) / harmless_reach, 2));
}

class ContactFeature : public Feature
{
  void add_entries(const Section &deck, Problem &problem) const override
  {
    const Section section = deck.subsection("Contact");
    section.add(entry::flag("Enabled", problem.contact.enabled,
                            "Whether the body's surfaces push each other: the faces of cracks and "
                            "notches, fragments, and separate parts. Without it they pass through "
                            "each other. Impactors touch the body either way."));
    section.add(entry::number("Friction", problem.contact.friction,
                              "Coulomb's coefficient of friction between those surfaces."));
  }

  void check(const Problem &problem) const override
  {
    check_friction(problem.contact.friction, "Contact/Friction");
    if (!problem.contact.enabled && problem.contact.friction != 0)
      throw InputError("Contact/Friction",
                       "has no effect while Contact/Enabled is false. Enable it, or remove this.");
  }

  std::optional<Traits> traits(const Problem &problem) const override
  {
    if (!problem.contact.enabled)
      return std::nullopt;
    return Traits{"Contact/Enabled", "contact", Degree::unilateral};
  }

  void build(const Problem &problem, System &system) const override
  {
    if (!problem.contact.enabled) {
      system.components.add<OverlapWatch>(*system.body);
      return;
    }
    // These stiffnesses are shares of that of a point's bonds. In a static run, the two springs of
    // two touching points are as stiff as the cell between them. A time step allows less.
    const double of_spring = is_dynamic(problem.solver) ? 0.15 : 0.5;
    // That is what the springs of a point add to its highest frequency, their damping included.
    const double of_point = 6 * of_spring * leverage_of(*system.body);
    const auto contact =
        system.components.add<BodyContact>(*system.body, problem.contact.friction, of_spring);
    system.force->add<ContactTerm<BodyContact>>(*system.body, contact, of_point);
  }
};
} // namespace

const Feature &contact_feature()
{
  static const ContactFeature feature;
  return feature;
}
} // namespace perideal
