#pragma once

#include "engine/system.h"
#include "model/masses.h"

namespace perideal
{
/// The force density −c ρ v on all free components, with the rate c of Solver/Damping.
///
/// Half a step of its exact decay comes before a step of Verlet's method, and half a step after
/// it. That is of second order, and leaves the stable time step as it is at any rate.
class Damping
{
public:
  Damping(const System &system, const Masses &masses) : system_(system), masses_(masses) {}

  /// Lets the velocities of a tile decay for a time, and returns the kinetic energy that they lose.
  double slow(const Tile &tile, const TileValues<double> &v, double duration) const;

private:
  const System &system_;
  const Masses &masses_;
};
} // namespace perideal
