#include "physics/fracture/feature.h"

#include "physics/fracture/damage.h"
#include "physics/fracture/entries.h"
#include "physics/fracture/fracture.h"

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

  std::optional<Traits> traits(const Problem &problem) const override
  {
    if (std::none_of(
            problem.materials.begin(), problem.materials.end(), [](const Material &material) {
              return material.strength.critical_stretch || material.strength.fracture_energy;
            }))
      return std::nullopt;
    Traits fracture{"Materials", "fracture"};
    fracture.doubles_per_point = problem.grid.dimension;
    return fracture;
  }

  void build(const Problem &problem, System &system) const override
  {
    system.components.push_back(std::make_shared<Damage>(*system.body));
    if (system.body->can_break())
      system.components.push_back(std::make_shared<Fracture>(
          *system.body, make_bond_test(*system.body, problem.fracture, !system.summation)));
  }
};
} // namespace

const Feature &fracture_feature()
{
  static const FractureFeature feature;
  return feature;
}
} // namespace perideal
