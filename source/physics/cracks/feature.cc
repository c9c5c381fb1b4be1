#include "physics/cracks/feature.h"

#include "physics/cracks/crack_area.h"
#include "physics/cracks/fragments.h"

namespace perideal
{
namespace
{
class CracksFeature : public Feature
{
  void build(const Problem &, System &system) const override
  {
    system.components.push_back(std::make_shared<CrackArea>(*system.body));
    system.components.push_back(std::make_shared<FragmentField>(*system.body));
  }
};
} // namespace

const Feature &cracks_feature()
{
  static const CracksFeature feature;
  return feature;
}
} // namespace perideal
