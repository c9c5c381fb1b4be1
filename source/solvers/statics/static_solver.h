#pragma once

#include "solvers/statics/contact_rounds.h"
#include "solvers/statics/krylov_search.h"
#include "solvers/statics/path_strides.h"
#include "solvers/statics/peak_forces.h"
#include "solvers/statics/yielding.h"

#include <perideal/solvers/parameters.h>

namespace perideal
{
/// A static run. It cuts each load step into Increments. In each it repeats "find the equilibrium,
/// then do a round of Yielding" until nothing is overloaded. If that sets a loaded part free, the
/// run goes back to the displacement of the last load step, and ends. If the forces depend on
/// the path, it goes back only to the last equilibrium, which fits the components' memory.
class StaticSolver : public Solver
{
public:
  /// `hosts_solver` is the linear solver that `parameters` names, if that is none of ours. Throws
  /// an InputError if nothing balances the loads.
  StaticSolver(System &system, const SolverParameters &parameters,
               const LinearSolver &hosts_solver);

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
  void inspect(Remarks &remarks) override;
  Field displacement() const override { return u_; }
  Record record() const override;
  double force_seconds() const override { return force_seconds_; }

private:
  double time_of(std::int64_t step) const;
  double relative(double residual) const
  {
    return residual == 0 ? 0 : residual / reference_residual_;
  }
  /// Whether the search has reached the tolerance, or else `enough`.
  bool converged(double enough = 0) const;
  /// The relative residual at which rounding has ended the search above the tolerance, or else 0.
  double residual_left_by_rounding() const;
  EquilibriumSearch::Goal goal();
  void check_balance();
  /// The norm over all points of the force that the bonds of each carry.
  double size_of_bond_forces() const;

  void begin_load_step();
  /// Moves all that is prescribed to the end of the increment, and guesses its equilibrium. The
  /// increment is new, or else one that has been cut.
  void begin_increment(bool is_new);
  /// The time at which the next increment ends, unless Increments has a reason to end it sooner.
  double next_end() const;
  void guess_equilibrium();
  /// Goes on from the last equilibrium at the last rate, if that lowers the residual.
  void guess_along_path();
  /// Returns false if there is no equilibrium.
  bool search();
  /// Cuts the increment, lets the body yield, or takes the equilibrium as the increment's end.
  void judge_equilibrium();
  /// Shortens the increment if its first equilibrium is too far on. Returns whether it has.
  bool cut_increment(double overload);
  /// Puts an equilibrium on the path, and looks at its forces.
  void accept_equilibrium(double overload);
  void end_increment(double overload);
  /// Whether the equilibrium is one of a loaded part that hangs by a few bonds.
  bool has_given_way();
  void collapse();
  void copy(const Vector &from, Vector &to) const;

  System &system_;
  const PointSet &points_;
  int dim_;
  SolverParameters parameters_;
  std::int64_t n_steps_;
  FreeMotions free_motions_;
  Field u_;
  /// The displacement at the end of the last load step. It is null if the body cannot yield.
  Field step_u_;
  double force_seconds_ = 0;
  std::unique_ptr<EquilibriumSearch> search_;
  Increments increments_;
  LoadPath path_;
  Yielding yielding_;
  ContactRounds contacts_;
  PathStrides strides_;
  PeakForces peaks_;
  std::optional<std::string> collapse_;
  bool has_warned_of_rounding_ = false;

  std::int64_t step_ = 0;
  /// 1 within a load step, else 0.
  std::int64_t solving_ = 0;
  /// The rounds of yielding in this increment.
  std::int64_t rounds_ = 0;
  std::int64_t advances_ = 0;
  /// The iterations of all load steps, of this one, and of this search.
  std::int64_t all_iterations_ = 0;
  std::int64_t step_iterations_ = 0;
  std::int64_t solve_iterations_ = 0;
  /// The residual with no free displacement.
  double reference_residual_ = 0;
  /// The residual of the last iteration, over the reference.
  double residual_ = 0;
  /// A residual that will do for the equilibria on the way to the end of a load step.
  double rough_residual_ = 0;
  /// The root mean square of the displacement, at the first equilibrium of this increment.
  double unbroken_displacement_ = 0;
};
} // namespace perideal
