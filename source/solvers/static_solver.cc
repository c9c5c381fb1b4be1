#include "solvers/static_solver.h"

#include "base/stopwatch.h"
#include "base/text.h"
#include "kernels/updates.h"
#include "loading/initial_conditions.h"

#include <perideal/base/errors.h>

namespace perideal
{
StaticSolver::StaticSolver(System &system, const SolverParameters &parameters)
    : system_(system), points_(system.body->points()), dim_(points_.dim()), parameters_(parameters),
      n_steps_(parameters.steps.value_or(1)), u_(system.body->fields().make(dim_)),
      settled_u_(system.body->fields().make(dim_)),
      settled_force_(system.body->fields().make(dim_)), relaxation_(system, u_, seconds_)
{
  interpolate(points_, system.initial_conditions, *u_, nullptr);
  system.constraints->check_agreement(time_of(1), time_of(n_steps_));
}

double StaticSolver::time_of(std::int64_t step) const
{
  return parameters_.end_time.value_or(1) * static_cast<double>(step) /
         static_cast<double>(n_steps_);
}

void StaticSolver::start()
{
  settle();
  work_ = 0;
}

void StaticSolver::resume()
{
  if (step_ + solving_ > n_steps_)
    throw InputError("Solver/Steps", concat("the run ends before its checkpoint in load step ",
                                            step_ + solving_, "."));
  if (step_ + solving_ > 0)
    system_.move_to(time_of(step_ + solving_));
}

StateTable StaticSolver::state()
{
  StateTable table;
  table.fields = {{"displacement", u_},
                  {"settled_displacement", settled_u_},
                  {"settled_force", settled_force_}};
  table.numbers = {{"reference_residual", &reference_residual_}, {"work", &work_}};
  table.counts = {{"step", &step_},
                  {"solving", &solving_},
                  {"advances", &advances_},
                  {"all_iterations", &all_iterations_},
                  {"step_iterations", &step_iterations_},
                  {"solve_iterations", &solve_iterations_}};
  relaxation_.add_state(table);
  return table;
}

double StaticSolver::relative_residual() const
{
  return relaxation_.residual() == 0 ? 0 : relaxation_.residual() / reference_residual_;
}

bool StaticSolver::converged() const
{
  if (parameters_.tolerance == 0)
    return solve_iterations_ >= parameters_.maximum_iterations;
  return relative_residual() <= parameters_.tolerance;
}

void StaticSolver::advance()
{
  ++advances_;
  if (settled())
    begin_load_step();
  if (!converged()) {
    if (solve_iterations_ >= parameters_.maximum_iterations)
      throw RunError(concat("load step ", step_ + 1, " did not converge: after ", solve_iterations_,
                            " iterations the residual is ", rounded(relative_residual(), 3),
                            " and the tolerance ", parameters_.tolerance,
                            ". Raise Solver/Maximum iterations, ",
                            "or see whether a loaded part of the body is free to fly away."));
    relaxation_.iterate();
    ++all_iterations_;
    ++step_iterations_;
    ++solve_iterations_;
  }
  if (!std::isfinite(relaxation_.residual()))
    throw RunError(concat("the forces are no longer finite in load step ", step_ + 1, "."));
  if (!converged())
    return;
  solve_iterations_ = 0;
  if (break_worst_bonds())
    return relaxation_.restart();
  settle();
  solving_ = 0;
  ++step_;
}

void StaticSolver::begin_load_step()
{
  solving_ = 1;
  step_iterations_ = 0;
  Constraints &constraints = *system_.constraints;
  constraints.plan_step(time_of(step_), time_of(step_ + 1));
  system_.move_to(time_of(step_ + 1));
  points_.for_each_tile(
      [&](const Tile &tile) { constraints.begin_step(tile, on_tile(u_, tile, dim_)); });

  const std::size_t size = dim_ * points_.n_owned_points();
  const auto impose = [&](const Tile &tile) { constraints.impose(tile, on_tile(u_, tile, dim_)); };
  std::fill_n(values(*u_), size, 0.);
  points_.for_each_tile(impose);
  relaxation_.restart();
  reference_residual_ = relaxation_.residual();
  if (reference_residual_ == 0) // nothing acts, so this is the answer
    return;
  std::copy_n(values(*settled_u_), size, values(*u_));
  points_.for_each_tile(impose);
  relaxation_.restart();
}

bool StaticSolver::break_worst_bonds()
{
  // Bonds this near the worst go with it, so that mirror images, which differ by the solver's
  // tolerance, break together.
  constexpr double tie = 1e-3;
  if (!system_.bond_test)
    return false;
  const std::int64_t before = system_.body->n_broken_bonds();
  timed(seconds_.fracture, [&] {
    const double worst =
        system_.bond_test->highest_overload(*u_, std::numeric_limits<double>::infinity());
    system_.bond_test->break_bonds(*u_, {std::max(1., (1 - tie) * worst)});
  });
  return system_.body->n_broken_bonds() > before;
}

void StaticSolver::settle()
{
  // At an equilibrium the outer forces, reactions included, are −A u.
  TileSums work(points_, 1);
  timed(seconds_.force, [&] {
    system_.force->apply(
        *u_, Forces::whole, [&](const Tile &tile, const TileValues<double> &force) {
          for (int a = 0; a < dim_; ++a) {
            const double *const u = on_tile(u_, tile, dim_)[a];
            double *const old_u = on_tile(settled_u_, tile, dim_)[a];
            double *const old_force = on_tile(settled_force_, tile, dim_)[a];
            for (std::size_t i = 0; i < tile.size(); ++i)
              *work.of(tile) -= (std::exchange(old_force[i], force[a][i]) + force[a][i]) *
                                (u[i] - std::exchange(old_u[i], u[i]));
          }
        });
  });
  work_ += point_volume(points_.grid()) / 2 * work.totals()[0];
}

double StaticSolver::progress() const
{
  double within = 0;
  if (!settled() && parameters_.tolerance == 0)
    within = static_cast<double>(solve_iterations_) /
             static_cast<double>(parameters_.maximum_iterations);
  else if (!settled())
    within = std::clamp(std::log(relative_residual()) / std::log(parameters_.tolerance), 0., 1.);
  return (static_cast<double>(step_) + within) / static_cast<double>(n_steps_);
}

std::optional<Solver::Convergence> StaticSolver::convergence() const
{
  return Convergence{step_ + solving_, step_iterations_, all_iterations_, relative_residual()};
}

Record StaticSolver::record() const
{
  const double volume = point_volume(points_.grid());
  TileSums reactions(points_, 3 * system_.constraints->size());
  Record record;
  record.strain_energy = points_.sum(1, [&](const Tile &tile, double *energy) {
    const auto force = on_tile(settled_force_, tile, dim_);
    for (int a = 0; a < dim_; ++a)
      *energy -=
          volume / 2 * dot_product(tile.size(), on_tile(settled_u_, tile, dim_)[a], force[a]);
    std::vector<double> storage(std::size_t{tile.size()} * dim_);
    const TileValues<double> load(storage.data(), tile.size());
    if (step_ > 0)
      system_.loads->add_to(tile, load);
    system_.constraints->for_each(tile, [&](const Constraints::Held &held) {
      reactions.of(tile)[3 * held.constraint + held.component] -=
          volume * (force[held.component][held.point] + load[held.component][held.point]);
    });
  })[0];
  if (!system_.body->is_linear())
    record.strain_energy = system_.force->strain_energy(*settled_u_);
  if (system_.bond_test)
    record.fracture_energy =
        points_.communicator().sum(system_.bond_test->released_energy()).value();
  record.external_work = work_;
  record.reactions = reactions.vector_totals();
  return record;
}
} // namespace perideal
