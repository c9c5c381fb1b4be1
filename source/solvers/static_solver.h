#pragma once

#include "solvers/relaxation.h"

#include <perideal/solvers/parameters.h>

namespace perideal
{
/// A static run. Each load step repeats "find the equilibrium, then break the most overstretched
/// bonds" until none is left at its limit.
class StaticSolver : public Solver
{
public:
  StaticSolver(System &system, const SolverParameters &parameters);

  void start() override;
  void resume() override;
  StateTable state() override;
  void advance() override;
  bool finished() const override { return step_ == n_steps_; }
  double progress() const override;
  bool settled() const override { return solving_ == 0; }
  std::int64_t step() const override { return step_; }
  double step_length() const override { return time_of(1); }
  double time() const override { return time_of(step_); }
  std::int64_t advances() const override { return advances_; }
  std::optional<Convergence> convergence() const override;
  Field displacement() const override { return u_; }
  Record record() const override;

private:
  double time_of(std::int64_t step) const;
  double relative_residual() const;
  bool converged() const;
  void begin_load_step();
  /// Returns whether any broke.
  bool break_worst_bonds();
  /// Takes the state as the next equilibrium, and books the work on the way to it.
  void settle();

  System &system_;
  const PointSet &points_;
  int dim_;
  SolverParameters parameters_;
  std::int64_t n_steps_;
  Field u_;
  /// u and A u at the last equilibrium.
  Field settled_u_;
  Field settled_force_;
  Relaxation relaxation_;
  std::int64_t step_ = 0;
  /// 1 within a load step, else 0.
  std::int64_t solving_ = 0;
  std::int64_t advances_ = 0;
  /// Of all load steps, of this one, and since bonds last broke.
  std::int64_t all_iterations_ = 0;
  std::int64_t step_iterations_ = 0;
  std::int64_t solve_iterations_ = 0;
  double reference_residual_ = 0;
  double work_ = 0;
};
} // namespace perideal
