#pragma once

#include "solvers/statics/equilibrium_search.h"
#include "solvers/statics/free_motions.h"
#include "solvers/statics/peak_forces.h"

#include <perideal/solvers/linear_solver.h>
#include <perideal/solvers/parameters.h>

namespace perideal
{
/// A static run. Each load step repeats "find the equilibrium, then break the most overstretched
/// bonds" until none is left at its limit. If that sets a loaded part free, the run goes back to
/// the displacement of the last load step, and ends.
class StaticSolver : public Solver
{
public:
  /// Without a `linear_solver` it relaxes. Throws an InputError if nothing balances the loads.
  StaticSolver(System &system, const SolverParameters &parameters,
               const LinearSolver &linear_solver);

  void start() override;
  void resume() override;
  StateTable state() override;
  void advance() override;

  bool finished() const override { return step_ == n_steps_ || collapse_; }
  double progress() const override;
  bool settled() const override { return solving_ == 0; }
  bool can_be_extended() const override
  {
    return !collapse_ && (settled() || search_->can_be_resumed());
  }
  std::int64_t step() const override { return step_; }
  double step_length() const override { return time_of(1); }
  double time() const override { return time_of(step_); }
  std::int64_t advances() const override { return advances_; }
  std::optional<Convergence> convergence() const override;
  Capacity capacity() const override;
  Field displacement() const override { return u_; }
  Record record() const override;
  double force_seconds() const override { return force_seconds_; }

private:
  double time_of(std::int64_t step) const;
  double relative(double residual) const
  {
    return residual == 0 ? 0 : residual / reference_residual_;
  }
  bool converged() const;
  void check_balance();
  void begin_load_step();
  /// Returns false if there is no equilibrium.
  bool search();
  /// Returns whether any broke.
  bool break_worst_bonds();
  /// Takes the state as the next equilibrium, and books the work on the way to it.
  void settle();
  /// Of an equilibrium.
  bool has_given_way();
  void collapse();

  System &system_;
  const PointSet &points_;
  int dim_;
  SolverParameters parameters_;
  std::int64_t n_steps_;
  FreeMotions free_motions_;
  Field u_;
  /// u and A u at the end of the last load step.
  Field settled_u_;
  Field settled_force_;
  std::unique_ptr<EquilibriumSearch> search_;
  PeakForces peaks_;
  std::optional<std::string> collapse_;

  std::int64_t step_ = 0;
  /// 1 within a load step, else 0.
  std::int64_t solving_ = 0;
  /// How often bonds have broken in this load step.
  std::int64_t rounds_ = 0;
  std::int64_t advances_ = 0;
  /// Of all load steps, of this one, and since bonds last broke.
  std::int64_t all_iterations_ = 0;
  std::int64_t step_iterations_ = 0;
  std::int64_t solve_iterations_ = 0;
  double reference_residual_ = 0;
  /// That of the last iteration, over the reference.
  double residual_ = 0;
  /// The root mean square, at the first equilibrium of this load step.
  double unbroken_displacement_ = 0;
  double work_ = 0;
  double force_seconds_ = 0;
};
} // namespace perideal
