#include "solvers/statics/static_solver.h"

#include "base/stopwatch.h"
#include "base/text.h"
#include "kernels/updates.h"
#include "loading/initial_conditions.h"
#include "solvers/statics/krylov_search.h"
#include "solvers/statics/relaxation.h"

#include <perideal/base/errors.h>

namespace perideal
{
namespace
{
/// The place of the point that has moved farthest.
Position farthest_moved(const PointSet &points, const Vector &u)
{
  double most = -1;
  Cell where{};
  for (const Tile &tile : points.tiles())
    tile.for_each_point([&](const Cell &cell, std::uint32_t point) {
      if (const double moved = norm(on_tile(u, tile, points.dim()).at(point, points.dim()));
          moved > most) {
        most = moved;
        where = cell;
      }
    });
  const Communicator &communicator = points.communicator();
  const Box cells = cells_of(points.grid());
  const bool is_here = communicator.max(most) == most;
  return centre_of(points.grid(), cells.cell(std::llround(communicator.max(
                                      is_here ? static_cast<double>(cells.index(where)) : 0))));
}
} // namespace

StaticSolver::StaticSolver(System &system, const SolverParameters &parameters,
                           const LinearSolver &linear_solver)
    : system_(system), points_(system.body->points()), dim_(points_.dim()), parameters_(parameters),
      n_steps_(parameters.steps.value_or(1)), free_motions_(system),
      u_(system.body->fields().make(dim_)), settled_u_(system.body->fields().make(dim_)),
      settled_force_(system.body->fields().make(dim_)), peaks_(system)
{
  interpolate(points_, system.initial_conditions, *u_, nullptr);
  system.constraints->check_agreement(time_of(1), time_of(n_steps_));
  check_balance();
  if (linear_solver)
    search_ =
        std::make_unique<KrylovSearch>(system, free_motions_, linear_solver, u_, force_seconds_);
  else
    search_ = std::make_unique<Relaxation>(system, free_motions_, u_, force_seconds_);
}

void StaticSolver::check_balance()
{
  // What is out of balance stays in the residual.
  const double share =
      parameters_.tolerance > 0 ? std::max(parameters_.tolerance / 2, 1e-13) : 1e-8;
  const std::int64_t samples =
      system_.loads->vary_in_time() ? std::min<std::int64_t>(n_steps_, 20) : 1;
  for (std::int64_t sample = 1; sample <= samples; ++sample)
    free_motions_.check_balance(time_of(n_steps_ * sample / samples), share);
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
  table.arrays = {{"displacement", {u_, dim_}},
                  {"settled_displacement", {settled_u_, dim_}},
                  {"settled_force", {settled_force_, dim_}}};
  table.numbers = {{"reference_residual", &reference_residual_},
                   {"unbroken_displacement", &unbroken_displacement_},
                   {"residual", &residual_},
                   {"work", &work_}};
  table.counts = {{"step", &step_},
                  {"solving", &solving_},
                  {"rounds", &rounds_},
                  {"advances", &advances_},
                  {"all_iterations", &all_iterations_},
                  {"step_iterations", &step_iterations_},
                  {"solve_iterations", &solve_iterations_}};
  search_->add_state(table);
  peaks_.add_state(table);
  return table;
}

bool StaticSolver::converged() const
{
  if (parameters_.tolerance == 0)
    return solve_iterations_ >= parameters_.maximum_iterations;
  return relative(search_->residual()) <= parameters_.tolerance || search_->is_at_rounding();
}

void StaticSolver::advance()
{
  ++advances_;
  if (settled())
    begin_load_step();
  if (!converged() && !search())
    return collapse();
  residual_ = relative(search_->residual());
  if (!std::isfinite(search_->residual()))
    throw RunError(concat("the forces are no longer finite in load step ", step_ + 1, "."));
  if (!converged())
    return;

  solve_iterations_ = 0;
  free_motions_.remove_from(*u_);
  if (has_given_way())
    return collapse();
  if (break_worst_bonds()) {
    ++rounds_;
    return search_->restart();
  }
  settle();
  solving_ = 0;
  ++step_;
}

bool StaticSolver::search()
{
  if (solve_iterations_ >= parameters_.maximum_iterations)
    throw RunError(concat("load step ", step_ + 1, " did not converge: after ", solve_iterations_,
                          " iterations the residual is ", rounded(residual_, 3),
                          " and the tolerance ", parameters_.tolerance,
                          ". Raise Solver/Maximum iterations",
                          parameters_.type == "adr" ? ", or try Solver/Type = cg." : "."));
  return search_->advance({parameters_.tolerance * reference_residual_,
                           parameters_.maximum_iterations - solve_iterations_, rounds_ > 0,
                           [&](double residual) {
                             residual_ = relative(residual);
                             ++all_iterations_;
                             ++step_iterations_;
                             ++solve_iterations_;
                             on_iteration();
                           }});
}

bool StaticSolver::has_given_way()
{
  // A loaded part that hangs by a few bonds still has an equilibrium in the linear model, but one
  // that swings it through the body's whole size. Such a state means nothing.
  constexpr double least_growth = 100;
  constexpr double share_of_body = 0.02;
  const Body &body = *system_.body;
  if (!system_.can_yield() || system_.loads->size() == 0)
    return false;
  const double displacement = body.fields().norm(*u_, dim_) / std::sqrt(points_.n_points());
  if (rounds_ == 0)
    unbroken_displacement_ = displacement;
  return displacement > least_growth * unbroken_displacement_ &&
         displacement > share_of_body * body.grid().spacing * norm(body.grid().points);
}

void StaticSolver::collapse()
{
  const std::string event = concat("at t = ", time_of(step_ + 1), ", in load step ", step_ + 1,
                                   ", a loaded part of the body around ",
                                   as_text(farthest_moved(points_, *u_), dim_), " is free to move");
  if (system_.body->n_broken_bonds() == 0)
    throw RunError("there is no equilibrium: " + event +
                   ". Add a constraint, or take the load off that part.");
  collapse_ = event;
  solving_ = 0;
  std::copy_n(values(*settled_u_), dim_ * points_.n_owned_points(), values(*u_));
  if (step_ > 0)
    system_.move_to(time());
}

void StaticSolver::begin_load_step()
{
  solving_ = 1;
  rounds_ = step_iterations_ = 0;
  search_->begin_load_step();
  Constraints &constraints = *system_.constraints;
  constraints.plan_step(time_of(step_), time_of(step_ + 1));
  system_.move_to(time_of(step_ + 1));
  points_.for_each_tile(
      [&](const Tile &tile) { constraints.begin_step(tile, on_tile(u_, tile, dim_)); });

  const std::size_t size = dim_ * points_.n_owned_points();
  const auto impose = [&](const Tile &tile) { constraints.impose(tile, on_tile(u_, tile, dim_)); };
  std::fill_n(values(*u_), size, 0.);
  points_.for_each_tile(impose);
  search_->restart();
  reference_residual_ = search_->residual();
  if (reference_residual_ == 0) // nothing acts, so this is the answer
    return;
  std::copy_n(values(*settled_u_), size, values(*u_));
  points_.for_each_tile(impose);
  search_->restart();
}

bool StaticSolver::break_worst_bonds()
{
  // Bonds this near the worst go with it, so that mirror images, which differ by the solver's
  // tolerance, break together.
  constexpr double tie = 1e-3;
  if (!system_.can_yield())
    return false;
  const std::int64_t before = system_.body->n_broken_bonds();
  if (rounds_ == 0)
    peaks_.begin_load_step(*u_, *settled_u_);
  const double worst = system_.overload(*u_);
  peaks_.observe(*u_, worst);
  system_.tell_components(&Component::give_way, *u_, std::max(1., (1 - tie) * worst));
  return system_.body->n_broken_bonds() > before;
}

void StaticSolver::settle()
{
  // At an equilibrium the outer forces, reactions included, are −A u.
  TileSums work(points_, 1);
  timed(force_seconds_, [&] {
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
    within = std::clamp(std::log(residual_) / std::log(parameters_.tolerance), 0., 1.);
  return (static_cast<double>(step_) + within) / static_cast<double>(n_steps_);
}

std::optional<Solver::Convergence> StaticSolver::convergence() const
{
  return Convergence{step_ + solving_, step_iterations_, all_iterations_, residual_};
}

Capacity StaticSolver::capacity() const
{
  return system_.body->n_broken_bonds() > 0 ? Capacity{peaks_.all(), collapse_} : Capacity{};
}

Record StaticSolver::record() const
{
  const double volume = point_volume(points_.grid());

  Record record;
  record.strain_energy = points_.sum(1, [&](const Tile &tile, double *energy) {
    const auto force = on_tile(settled_force_, tile, dim_);
    for (int a = 0; a < dim_; ++a)
      *energy -=
          volume / 2 * dot_product(tile.size(), on_tile(settled_u_, tile, dim_)[a], force[a]);
  })[0];
  if (system_.force->degree() != Degree::linear)
    record.strain_energy = system_.force->strain_energy(*settled_u_);
  system_.tell_components(&Component::add_energy, record);
  record.external_work = work_;

  std::vector<Position> forces = outer_forces(system_, *settled_u_);
  if (step_ == 0) // nothing acts yet
    std::fill(forces.begin(), forces.end(), Position{});
  const auto first_load = forces.begin() + static_cast<std::ptrdiff_t>(system_.constraints->size());
  record.reactions.assign(forces.begin(), first_load);
  record.loads.assign(first_load, forces.end());
  return record;
}
} // namespace perideal
