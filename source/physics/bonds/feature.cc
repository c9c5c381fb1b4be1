#include "physics/feature.h"

#include "physics/bonds/finite_bonds.h"
#include "physics/bonds/linear_bond_watch.h"
#include "physics/bonds/reference_bonds.h"
#include "physics/bonds/split_bonds.h"

namespace perideal
{
namespace
{
/// The springs between the points, with linear or finite kinematics. Every body has them.
class BondsFeature : public Feature
{
  std::optional<Traits> traits(const Problem &problem) const override
  {
    if (problem.model.kinematics == Kinematics::linear)
      return std::nullopt;
    Traits finite{"Model/Kinematics", "finite kinematics", Degree::nonlinear};
    finite.prefers_lists = true;
    return finite;
  }

  void build(const Problem &problem, System &system) const override
  {
    const bool is_linear = problem.model.kinematics == Kinematics::linear;
    if (!system.summation)
      system.force->add<ReferenceBonds>(*system.body);
    else if (is_linear)
      system.offer(system.force->add<SplitBonds>(*system.summation));
    else
      system.offer(system.force->add<FiniteBonds>(*system.summation).eigenstrain);
    if (is_linear)
      system.offer<RotationLimit>(*system.components.add<LinearBondWatch>(*system.body));
  }
};
} // namespace

const Feature &bonds_feature()
{
  static const BondsFeature feature;
  return feature;
}
} // namespace perideal
