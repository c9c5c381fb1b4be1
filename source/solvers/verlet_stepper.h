#pragma once

#include "engine/system.h"

namespace perideal
{
/// Velocity Verlet for ρ ü = f(u) + b, in place and in two passes over the vectors.
class VerletStepper
{
public:
  /// It works on the fields `u` and `v`, and sets them to the initial conditions.
  VerletStepper(System system, Field u, Field v);

  const System &system() const { return system_; }
  const Field &displacement() const { return u_; }
  const Field &velocity() const { return v_; }

  /// Imposes the constraints of time `t` on the displacement and velocity, lets the components
  /// follow, and evaluates the forces.
  void start(double t);
  /// Only evaluates the forces, for a state that a step has left.
  void resume(double t, double previous_length);
  void step(double from, double to);

  Record record(double t) const;
  void add_state(StateTable &table);

  /// The width of the differences in time that give the velocity of a moving grip.
  double usual_step = 0;
  /// The wall-clock time spent on evaluating forces.
  double force_seconds = 0;

private:
  /// v += ½Δt a, u += Δt v, and the constraints.
  void drift(const Tile &tile, double dt, double &work);
  /// Takes the new forces: v += ½Δt a.
  void kick(const Tile &tile, const TileValues<double> &force, const TimeStep &step, double &work);

  System system_;
  const PointSet &points_;
  int dim_;
  Masses masses_;
  Field u_;
  Field v_;
  /// The force density f(u) + b.
  Field f_;
  /// This rank's share of the work done on the body.
  ExactSum work_;
  /// The length of the last step, or 0 before the first.
  double previous_length_ = 0;
};
} // namespace perideal
