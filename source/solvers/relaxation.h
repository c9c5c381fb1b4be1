#pragma once

#include "solvers/masses.h"
#include "solvers/solver.h"

namespace perideal
{
/// Adaptive dynamic relaxation (Kilic and Madenci): damped motion with Δt = 1 and a fictitious
/// mass, whose damping follows the slowest mode that is left.
class Relaxation
{
public:
  /// It moves the free components of `u`.
  Relaxation(const System &system, Field u, Solver::Seconds &seconds);

  /// Starts from rest, after the loads or the bonds have changed.
  void restart();

  void iterate();

  /// |A u + b| over the free components.
  double residual() const { return residual_; }

  void add_state(StateTable &table);

private:
  void evaluate();

  const System &system_;
  const PointSet &points_;
  int dim_;
  Solver::Seconds &seconds_;
  /// D
  Masses masses_;
  Field u_;
  Field v_;
  /// A u + b, with zero in the constrained components.
  Field f_;
  double residual_ = 0;
  double damping_ = 0;
  std::int64_t iterations_ = 0;
};
} // namespace perideal
