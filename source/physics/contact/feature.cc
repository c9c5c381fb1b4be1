#include "physics/feature.h"

#include "engine/bond_ledger.h"
#include "physics/contact/impulses/impactors.h"
#include "physics/contact/surfaces/body_contact.h"
#include "physics/contact/surfaces/overlap_watch.h"
#include "physics/contact/tools/entries.h"
#include "physics/contact/tools/static_tools.h"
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

/// The first impactor that flies freely, or null.
const Impactor *first_free_impactor(const Problem &problem)
{
  for (const Impactor &impactor : problem.impactors)
    if (!is_driven(impactor) && !impactor.displacement)
      return &impactor;
  return nullptr;
}

void add_impactors(const Problem &problem, const std::shared_ptr<const TrueShape> &shape,
                   System &system)
{
  if (is_dynamic(problem.solver) || first_free_impactor(problem) != nullptr) {
    system.offer(*system.components.add<Impactors>(*system.body, *system.constraints, shape,
                                                   problem.impactors));
    return;
  }
  const auto tools = system.components.add<StaticTools>(
      *system.body, *system.constraints, shape, problem.impactors,
      !problem.initial_conditions.checkpoint.empty());
  system.force->add<ContactTerm>(*system.body, tools, StaticTools::stiffness_share);
}

void add_body_contact(const Problem &problem, const std::shared_ptr<const TrueShape> &shape,
                      System &system)
{
  // These stiffnesses are shares of that of a point's bonds. In a static run, the two springs of
  // two touching points are as stiff as the cell between them. A time step allows less.
  const double of_spring = is_dynamic(problem.solver) ? 0.15 : 0.5;
  // That is what the springs of a point add to its highest frequency, their damping included.
  const double of_point = 6 * of_spring * leverage_of(*system.body);
  const auto contact = system.components.add<BodyContact>(
      *system.body, KnownSurfaces{shape, system.find<BondLedger>()->planes()},
      problem.contact.friction, of_spring);
  system.force->add<ContactTerm>(*system.body, contact, of_point);
}

/// Contact with friction, of the body with rigid impactors and with itself.
///
///     the body touches     in a dynamic run            in a static run
///     an impactor          impulses/ (Impactors)       tools/ (StaticTools)
///     itself               surfaces/ (BodyContact)     surfaces/ (BodyContact)
///
/// All but the impulses are a PenaltyContact, made of the springs in springs/. tools/ also has the
/// shapes of impactors, and what holds for them in both kinds of run.
class ContactFeature : public Feature
{
  void add_entries(const Section &deck, Problem &problem) const override
  {
    impactor_entries(deck, problem);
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
    for (const Impactor &impactor : problem.impactors) {
      perideal::check(impactor, problem.grid, Mirrors(problem.grid, problem.geometry.symmetry));
      for (const Constraint &constraint : problem.constraints)
        if (constraint.name == impactor.name)
          throw InputError("Impactors/" + impactor.name,
                           "has the name of a constraint, and the columns of history.csv would "
                           "clash. Rename one.");
    }
    check_friction(problem.contact.friction, "Contact/Friction");
    if (!problem.contact.enabled && problem.contact.friction != 0)
      throw InputError("Contact/Friction",
                       "has no effect while Contact/Enabled is false. Enable it, or remove this.");
  }

  std::optional<Traits> traits(const Problem &problem) const override
  {
    // Impulses are no term, and so ask nothing of a dynamic run.
    const bool has_springs = problem.contact.enabled;
    if (problem.impactors.empty() || is_dynamic(problem.solver))
      return has_springs ? std::optional(Traits{"Contact/Enabled", "contact", Degree::unilateral})
                         : std::nullopt;
    if (const Impactor *const free = first_free_impactor(problem))
      return Traits{"Impactors/" + free->name, "an impactor with a Mass",
                    has_springs ? Degree::unilateral : Degree::linear, /*needs_inertia=*/true};
    return Traits{"Impactors/" + problem.impactors[0].name, "a driven impactor",
                  Degree::unilateral};
  }

  void build(const Problem &problem, System &system) const override
  {
    std::shared_ptr<const TrueShape> shape;
    if (!problem.impactors.empty() || problem.contact.enabled)
      shape = std::make_shared<TrueShape>(*system.body, problem.geometry, problem.materials,
                                          problem.cracks, problem.interfaces);
    if (!problem.impactors.empty())
      add_impactors(problem, shape, system);
    if (problem.contact.enabled)
      add_body_contact(problem, shape, system);
    else
      system.components.add<OverlapWatch>(*system.body);
  }
};
} // namespace

const Feature &contact_feature()
{
  static const ContactFeature feature;
  return feature;
}
} // namespace perideal
