#include "physics/impactors/feature.h"

#include "physics/impactors/entries.h"
#include "physics/impactors/impactors.h"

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
      perideal::check(impactor, problem.grid);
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
    Traits impactor{"Impactors/" + problem.impactors[0].name, "an impactor"};
    impactor.needs_inertia = true;
    return impactor;
  }

  void build(const Problem &problem, System &system) const override
  {
    if (!problem.impactors.empty())
      system.components.push_back(
          std::make_shared<Impactors>(*system.body, *system.constraints, problem.impactors));
  }
};
} // namespace

const Feature &impactors_feature()
{
  static const ImpactorsFeature feature;
  return feature;
}
} // namespace perideal
