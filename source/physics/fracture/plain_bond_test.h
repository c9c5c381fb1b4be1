#pragma once

#include "model/motion.h"
#include "physics/fracture/bond_test.h"

namespace perideal
{
/// The bond test as it is defined, bond by bond. The screened one is tested against it.
class PlainBondTest : public BondTest
{
public:
  PlainBondTest(const BondMeasure &measure, const Function &no_fail_region)
      : measure_(measure), motion_(measure.body.fields(), no_fail_region)
  {
  }

  void find_overloaded(const Vector &u, double overload, const Receiver &receive) override;

  double highest_overload(const Vector &u, double longest) override;

private:
  /// Calls `action(tile, cell, neighbour, its overload)` for all intact bonds. The overload is NaN
  /// if an end must not fail.
  template <typename Action>
  void for_each_overload(const Vector &u, const Action &action);

  const BondMeasure &measure_;
  Motion motion_;
};
} // namespace perideal
