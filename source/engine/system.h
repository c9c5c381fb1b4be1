#pragma once

#include "engine/force.h"
#include "loading/constraints.h"
#include "loading/loads.h"
#include "physics/fracture/bond_test.h"
#include "physics/impactors/impactors.h"

namespace perideal
{
/// A body and all that acts on it: what a solver works with. Copies share their parts.
struct System
{
  /// Gives the loads and the temperature their values at a time.
  void move_to(double t) const
  {
    loads->move_to(t);
    body->heating().move_to(t);
  }

  /// What the constraints prescribe at a time, from rest, with zero in the free components.
  Field held_displacement(double t) const
  {
    Field u = body->fields().make(body->dim());
    constraints->plan_step(0, t);
    body->points().for_each_tile([&](const Tile &tile) {
      constraints->begin_step(tile, on_tile(u, tile, body->dim()));
      constraints->impose(tile, on_tile(u, tile, body->dim()));
    });
    return u;
  }

  std::shared_ptr<Body> body;
  std::string operator_name;
  std::shared_ptr<Operator> force;
  /// None if the body cannot break.
  std::shared_ptr<BondTest> bond_test;
  std::shared_ptr<Constraints> constraints;
  std::shared_ptr<Loads> loads;
  std::shared_ptr<Impactors> impactors;
  InitialConditions initial_conditions;
  /// Of the points that a geometry file has given, and their labels.
  std::uint64_t geometry_checksum = 0;
};
} // namespace perideal
