#include "physics/fracture/feature.h"

#include "physics/bonds/linear_bond_watch.h"
#include "physics/fracture/damage.h"
#include "physics/fracture/entries.h"
#include "physics/fracture/fracture.h"
#include "physics/fracture/softened_term.h"

namespace perideal
{
namespace
{
class FractureFeature : public Feature
{
  void add_entries(const Section &deck, Problem &problem) const override
  {
    fracture_entries(deck, problem);
  }

  void check(const Problem &problem) const override { check_strengths(problem); }

  std::optional<Traits> traits(const Problem &problem) const override
  {
    if (failure_of(problem) == Failure::never)
      return std::nullopt;
    Traits fracture{"Materials", "fracture"};
    fracture.doubles_per_point = problem.grid.dimension;
    fracture.softens = failure_of(problem) == Failure::softening;
    return fracture;
  }

  void build(const Problem &problem, System &system) const override
  {
    system.components.add<Damage>(*system.body);
    if (failure_of(problem) == Failure::never)
      return;
    const auto fracture = system.components.add<Fracture>(problem, system);
    system.offer(*fracture);
    // The plain form of the bond term knows each bond's share by itself.
    if (failure_of(problem) == Failure::softening && system.summation)
      system.force->add<SoftenedTerm>(*system.body);
    // A sudden law goes by the true stretch, and so may break bonds that only turn.
    if (auto *const watch = system.find<LinearBondWatch>())
      for (const BondLaw &law : fracture->laws().all())
        if (law.kind == BondLaw::Kind::sudden)
          watch->mind_stretch(law.onset);
  }
};
} // namespace

const Feature &fracture_feature()
{
  static const FractureFeature feature;
  return feature;
}
} // namespace perideal
