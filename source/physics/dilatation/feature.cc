#include "physics/dilatation/feature.h"

#include "physics/dilatation/finite_dilatation.h"
#include "physics/dilatation/reference_dilatation.h"

namespace perideal
{
namespace
{
class DilatationFeature : public Feature
{
  std::optional<Traits> traits(const Problem &problem) const override
  {
    if (problem.model.type != ModelType::state_based)
      return std::nullopt;
    Traits state_based{"Model/Type", "the state-based model"};
    state_based.prefers_lists = true;
    state_based.doubles_per_point =
        symmetric_size(problem.grid.dimension) + problem.grid.dimension + 3;
    return state_based;
  }

  void build(const Problem &problem, System &system) const override
  {
    if (problem.model.type != ModelType::state_based)
      return;
    const Failure failure = failure_for_dilatation(problem);
    if (auto *const bonds = system.find<FiniteBonds>())
      system.offer<BondCoupling>(
          system.force->add<FiniteDilatation>(*system.summation, failure, *bonds));
    else if (system.summation)
      system.offer<BondCoupling>(system.force->add<DilatationTerm>(*system.summation, failure));
    else
      system.offer<BondCoupling>(system.force->add<ReferenceDilatation>(*system.body, failure));
  }
};
} // namespace

const Feature &dilatation_feature()
{
  static const DilatationFeature feature;
  return feature;
}
} // namespace perideal
