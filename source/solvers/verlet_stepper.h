#pragma once

#include "model/masses.h"
#include "solvers/solver.h"

namespace perideal
{
/// Velocity Verlet for ρ ü = A u + b, in place and in two passes over the vectors.
class VerletStepper
{
public:
  /// `usual_step` is the width of the differences that give the velocity of a moving grip. The
  /// displacement and velocity are the initial conditions.
  VerletStepper(System &system, double usual_step, Solver::Seconds &seconds);

  const Field &displacement() const { return u_; }
  const Field &velocity() const { return v_; }

  /// Imposes the constraints of time `t` on the displacement and velocity, tests the bonds and
  /// evaluates the forces.
  void start(double t);

  /// Only evaluates the forces, for a state that a step has left.
  void resume(double t);

  void step(double from, double to);

  Record record(double t) const;

  /// This rank's share of the work of loads, constraints and impactors.
  ExactSum &work() { return work_; }

private:
  /// v += ½Δt a, u += Δt v, and the constraints.
  void drift(const Tile &tile, double dt, double &work);
  void collide(double dt, TileSums &work);
  /// Takes the new forces: v += ½Δt a.
  void kick(const Tile &tile, const TileValues<double> &force, double dt, double &work);
  void break_bonds(double dt);
  /// Half the impactors' work against the forces, on the pushes of a tile. The part of a push that
  /// the new velocity covers in `dt` is no work: the next kick books it.
  double resisted_work(const Tile &tile, double dt) const;

  System &system_;
  const PointSet &points_;
  int dim_;
  Masses masses_;
  double usual_step_;
  Solver::Seconds &seconds_;
  Field u_;
  Field v_;
  /// A u + b
  Field f_;
  ExactSum work_;
};
} // namespace perideal
