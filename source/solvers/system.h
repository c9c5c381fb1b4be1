#pragma once

#include "fracture/bond_test.h"
#include "loading/constraints.h"
#include "loading/impactors.h"
#include "loading/loads.h"
#include "operators/operator.h"

namespace perideal
{
/// A body and all that acts on it: what a solver works with.
struct System
{
  /// Gives the loads and the temperature their values at a time.
  void move_to(double t) const
  {
    loads->move_to(t);
    body->heating().move_to(t);
  }

  std::unique_ptr<Body> body;
  std::string operator_name;
  std::unique_ptr<Operator> force;
  /// None if the body cannot break.
  std::unique_ptr<BondTest> bond_test;
  std::unique_ptr<Constraints> constraints;
  std::unique_ptr<Loads> loads;
  std::unique_ptr<Impactors> impactors;
  InitialConditions initial_conditions;
};
} // namespace perideal
