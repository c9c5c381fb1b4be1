#include "physics/feature.h"

#include "physics/stress/stress.h"

namespace perideal
{
namespace
{
/// The fields of material, stress and energy density in the results.
class StressFeature : public Feature
{
  void build(const Problem &, System &system) const override
  {
    system.components.add<StressFields>(system);
  }
};
} // namespace

const Feature &stress_feature()
{
  static const StressFeature feature;
  return feature;
}
} // namespace perideal
