#include "physics/contact/tools/feature.h"

#include "physics/contact/impulses/impactors.h"
#include "physics/contact/springs/contact_term.h"
#include "physics/contact/tools/entries.h"
#include "physics/contact/tools/impactor.h"
#include "physics/contact/tools/static_tools.h"
#include "solvers/choice.h"

#include <perideal/base/errors.h>

namespace perideal
{
namespace
{
class ImpactorsFeature : public Feature
{
  void add_entries(const Section &deck, Problem &problem) const override
  {
    impactor_entries(deck, problem);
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
  }

  std::optional<Traits> traits(const Problem &problem) const override
  {
    if (problem.impactors.empty())
      return std::nullopt;
    const auto free =
        std::find_if(problem.impactors.begin(), problem.impactors.end(),
                     [](const Impactor &one) { return !is_driven(one) && !one.displacement; });
    const bool has_free = free != problem.impactors.end();
    Traits impactor{"Impactors/" + (has_free ? *free : problem.impactors[0]).name,
                    has_free ? "an impactor with a Mass" : "a driven impactor",
                    !is_dynamic(problem.solver) && !has_free ? Degree::unilateral : Degree::linear};
    impactor.needs_inertia = has_free;
    return impactor;
  }

  void build(const Problem &problem, System &system) const override
  {
    if (problem.impactors.empty())
      return;
    if (traits(problem)->degree == Degree::linear) {
      system.offer(
          *system.components.add<Impactors>(*system.body, *system.constraints, problem.impactors));
      return;
    }
    const auto tools =
        system.components.add<StaticTools>(*system.body, *system.constraints, problem.impactors,
                                           !problem.initial_conditions.checkpoint.empty());
    system.force->add<ContactTerm<StaticTools>>(*system.body, tools, StaticTools::stiffness_share);
  }
};
} // namespace

const Feature &impactors_feature()
{
  static const ImpactorsFeature feature;
  return feature;
}
} // namespace perideal
