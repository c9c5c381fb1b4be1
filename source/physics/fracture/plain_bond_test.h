#pragma once

#include "physics/fracture/bond_test.h"
#include "physics/fracture/motion.h"

namespace perideal
{
/// The bond test as it is defined, bond by bond. The screened one is tested against it.
class PlainBondTest : public BondTest
{
public:
  PlainBondTest(Body &body, const Function &no_fail_region)
      : BondTest(body), motion_(body.points(), no_fail_region)
  {
  }

  double highest_overload(const Vector &u, double longest) override;

private:
  void find_failing_bonds(const Vector &u, double overload, const Remover &remove) override;

  /// Calls `action(tile, neighbourhood, cell, its place in the window)` for all points.
  template <typename Action>
  void for_each_point(const Vector &u, const Action &action);

  Motion motion_;
};
} // namespace perideal
