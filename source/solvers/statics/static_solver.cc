#include "solvers/statics/static_solver.h"

#include "base/stopwatch.h"
#include "base/text.h"
#include "engine/pacing.h"
#include "loading/initial_conditions.h"
#include "solvers/statics/prediction.h"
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

/// What makes a body too ill-conditioned for double precision, and what to do about it.
constexpr const char *causes_of_rounding =
    "The body is too slender, or its stiffnesses differ too much, for double precision. Model a "
    "shorter part, or lower the highest Elastic modulus.";

std::unique_ptr<EquilibriumSearch> make_search(const System &system,
                                               const FreeMotions &free_motions,
                                               const SolverParameters &parameters,
                                               const LinearSolver &hosts_solver, const Field &u,
                                               double &force_seconds)
{
  if (parameters.type == "adr")
    return std::make_unique<Relaxation>(system, free_motions, u, force_seconds);
  return std::make_unique<KrylovSearch>(system, free_motions, hosts_solver, u, force_seconds);
}

/// Ends a new increment early where it could pass over a peak of the stress, at which a body
/// yields.
void keep_pace(const System &system, Increments &increments)
{
  auto *const pacing = system.find<Pacing>();
  if (pacing != nullptr && system.yield() != Yield::never && increments.from() > 0)
    increments.set(increments.from(), pacing->evolve_towards(increments.to()));
}
} // namespace

StaticSolver::StaticSolver(System &system, const SolverParameters &parameters,
                           const LinearSolver &hosts_solver)
    : system_(system), points_(system.body->points()), dim_(points_.dim()), parameters_(parameters),
      n_steps_(parameters.steps.value_or(1)), free_motions_(system),
      u_(system.body->fields().make(dim_)),
      step_u_(system.yield() != Yield::never ? system.body->fields().make(dim_) : nullptr),
      search_(make_search(system, free_motions_, parameters, hosts_solver, u_, force_seconds_)),
      path_(system), yielding_(system, *search_, path_, u_), contacts_(system, *search_, u_),
      strides_(system, time_of(1)), peaks_(system)
{
  interpolate(points_, system.initial_conditions, *u_, nullptr);
  if (!system.is_resumed)
    system.tell_components(&Component::check_start, *u_);
  system.constraints->check_agreement(time_of(1), time_of(n_steps_));
  check_balance();
  if (const Pacing *const pacing = system.find<Pacing>())
    increments_.resolve(pacing->instant());
}

void StaticSolver::copy(const Vector &from, Vector &to) const
{
  std::copy_n(values(from), dim_ * points_.n_owned_points(), values(to));
}

void StaticSolver::check_balance()
{
  // No solve can remove the part of the loads that is out of balance, so it must be below the
  // tolerance.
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
  increments_.set(0, 0);
  contacts_.survey();
  path_.start(*u_);
  if (step_u_)
    copy(*u_, *step_u_);
}

void StaticSolver::resume()
{
  if (step_ + solving_ > n_steps_)
    throw InputError("Solver/Steps", concat("the run ends before its checkpoint in load step ",
                                            step_ + solving_, "."));
  if (!increments_.exist()) {
    increments_.set(time(), time_of(step_ + solving_));
    if (step_u_)
      copy(path_.displacement(), *step_u_);
  }
  if (step_ + solving_ > 0)
    system_.move_to(increments_.to());
}

StateTable StaticSolver::state()
{
  StateTable table;
  table.arrays["displacement"] = {u_, dim_};
  if (step_u_)
    table.arrays["step_displacement"] = {step_u_, dim_};
  table.numbers = {{"reference_residual", &reference_residual_},
                   {"unbroken_displacement", &unbroken_displacement_},
                   {"residual", &residual_},
                   {"rough_residual", &rough_residual_}};
  table.counts = {{"step", &step_},
                  {"solving", &solving_},
                  {"rounds", &rounds_},
                  {"advances", &advances_},
                  {"all_iterations", &all_iterations_},
                  {"step_iterations", &step_iterations_},
                  {"solve_iterations", &solve_iterations_}};
  search_->add_state(table);
  increments_.add_state(table);
  path_.add_state(table);
  yielding_.add_state(table);
  contacts_.add_state(table);
  strides_.add_state(table);
  peaks_.add_state(table);
  return table;
}

bool StaticSolver::converged(double enough) const
{
  if (parameters_.tolerance == 0)
    return solve_iterations_ >= parameters_.maximum_iterations;
  return relative(search_->residual()) <= parameters_.tolerance || search_->is_at_rounding() ||
         search_->residual() <= enough;
}

double StaticSolver::residual_left_by_rounding() const
{
  // With contact, the reference may be the force of a body that nothing touches.
  return search_->is_at_rounding() && !contacts_.exist() && residual_ > parameters_.tolerance
             ? residual_
             : 0;
}

void StaticSolver::inspect(Remarks &remarks)
{
  // At 45 times this residual, a slender beam's deflection is 5% too small.
  constexpr double harmless = 1e-4;
  if (!collapse_ && residual_left_by_rounding() > harmless &&
      !std::exchange(has_warned_of_rounding_, true))
    remarks.warnings.push_back(
        concat("in load step ", step_, " rounding has ended the solve at a residual of ",
               rounded(residual_, 2), ", so the results may be wrong by several percent or more. ",
               causes_of_rounding));
}

void StaticSolver::advance()
{
  ++advances_;
  if (settled())
    begin_load_step();
  if (!converged(rough_residual_) && !search()) {
    if (rounds_ > 0 || !strides_.retreat(increments_))
      return collapse();
    solve_iterations_ = 0;
    return begin_increment(false);
  }
  if (contacts_.exist() && !search_->is_at_rounding() &&
      converged(std::max(rough_residual_, contacts_.stage_residual()))) {
    contacts_.end_stage();
    // A tool or a grip may move a loose part by far more than it strains it. The first residual
    // then dwarfs the forces that matter.
    reference_residual_ =
        std::min(reference_residual_,
                 std::max(100 * size_of_bond_forces(), std::numeric_limits<double>::min()));
  }
  residual_ = relative(search_->residual());
  if (!std::isfinite(search_->residual()))
    throw RunError(concat("the forces are no longer finite in load step ", step_ + 1, "."));
  if (residual_left_by_rounding() >= 1 && system_.revision() == 0 && !strides_.exist())
    throw RunError(concat("in load step ", step_ + 1,
                          " the rounding of the forces is larger than the load. ",
                          causes_of_rounding));
  if (converged(rough_residual_))
    judge_equilibrium();
}

double StaticSolver::size_of_bond_forces() const
{
  const double energy = std::abs(system_.force->strain_energy(*u_)) / point_volume(points_.grid());
  return std::sqrt(2 * energy * system_.body->family().total());
}

void StaticSolver::judge_equilibrium()
{
  const bool is_exact = converged();
  solve_iterations_ = 0;
  free_motions_.remove_from(*u_);
  if (rounds_ == 0 && contacts_.cut(path_.displacement(), increments_))
    return begin_increment(false);
  if (system_.yield() == Yield::never) {
    contacts_.settle();
    timed(force_seconds_, [&] { path_.extend(*u_, 0); });
    return end_increment(0);
  }
  if (has_given_way())
    return collapse();

  const double overload = system_.overload(*u_);
  if (rounds_ == 0 && cut_increment(overload))
    return begin_increment(false);
  if (!yielding_.is_due(overload) && !is_exact && increments_.to() == time_of(step_ + 1)) {
    rough_residual_ = 0; // this is a result, and must meet the tolerance
    return search_->restart();
  }
  accept_equilibrium(overload);
  if (system_.yield() == Yield::gradually && parameters_.tolerance > 0) {
    // The rough residual is this share of the force that the bonds of one average point carry.
    constexpr double share = 1e-2;
    rough_residual_ = share * size_of_bond_forces() / std::sqrt(points_.n_points());
  }
  if (!yielding_.is_due(overload))
    return end_increment(overload);

  const Yielding::Outcome outcome = yielding_.round(overload, goal());
  if (outcome == Yielding::Outcome::runaway)
    return collapse();
  if (outcome == Yielding::Outcome::unchanged) {
    peaks_.observe(*u_);
    path_.extend(*u_, 1);
    return end_increment(overload);
  }
  ++rounds_;
  solve_iterations_ = 0;
  contacts_.settle();
  contacts_.survey();
  search_->restart();
  contacts_.begin_stage();
}

bool StaticSolver::cut_increment(double overload)
{
  if (strides_.cut(*u_, path_.displacement(), increments_))
    return true;
  const bool is_proportional = system_.force->degree() != Degree::nonlinear && !strides_.exist() &&
                               are_proportional(*system_.body, *u_, path_.displacement()) &&
                               peaks_.loads_have_kept_proportion();
  return increments_.cut(overload, is_proportional, step_length());
}

void StaticSolver::accept_equilibrium(double overload)
{
  const bool is_due = yielding_.is_due(overload);
  const bool can_be_scaled = !strides_.exist();
  contacts_.settle();
  system_.tell_components(&Component::pass_through, *u_);
  if (!is_due)
    peaks_.observe(*u_);
  else if (can_be_scaled && increments_.allows_scaling())
    peaks_.observe_scaled(*u_, overload);
  else if (rounds_ == 0)
    peaks_.observe_towards(*u_, increments_.share_before_yield(overload));
  path_.extend(*u_, is_due && can_be_scaled ? overload : 1);
  if (is_due && !can_be_scaled)
    path_.leave();
}

double StaticSolver::next_end() const
{
  return strides_.next_end(increments_, contacts_.next_end(increments_, time_of(step_ + 1)));
}

void StaticSolver::end_increment(double overload)
{
  increments_.end(overload);
  if (increments_.to() < time_of(step_ + 1)) {
    increments_.begin(next_end());
    return begin_increment(true);
  }
  if (step_u_)
    copy(*u_, *step_u_);
  solving_ = 0;
  ++step_;
}

EquilibriumSearch::Goal StaticSolver::goal()
{
  return {std::max(parameters_.tolerance * reference_residual_, rough_residual_),
          parameters_.maximum_iterations - solve_iterations_, rounds_ > 0, [this](double residual) {
            residual_ = relative(residual);
            ++all_iterations_;
            ++step_iterations_;
            ++solve_iterations_;
            on_iteration();
          }};
}

bool StaticSolver::search()
{
  if (solve_iterations_ >= parameters_.maximum_iterations)
    throw RunError(concat(
        "load step ", step_ + 1, " did not converge: after ", solve_iterations_,
        " iterations the residual is ", rounded(residual_, 3), " and the tolerance ",
        parameters_.tolerance, ". Raise Solver/Maximum iterations",
        parameters_.type == "adr" ? ", or try Solver/Type = cg." : ".",
        contacts_.exist() ? " A part that sticks and slips may have no rest, and needs 'verlet'."
                          : ""));
  EquilibriumSearch::Goal stage = goal();
  stage.residual = std::max(stage.residual, contacts_.stage_residual());
  return search_->advance(stage);
}

bool StaticSolver::has_given_way()
{
  // A loaded part that hangs by a few bonds still has an equilibrium in the linear model, but one
  // that swings it through the body's whole size. Such a state means nothing.
  constexpr double least_growth = 100;
  constexpr double share_of_body = 0.02;
  const Body &body = *system_.body;
  if (system_.loads->size() == 0)
    return false;
  const double displacement = body.fields().norm(*u_, dim_) / std::sqrt(points_.n_points());
  if (rounds_ == 0)
    unbroken_displacement_ = displacement;
  return displacement > least_growth * unbroken_displacement_ &&
         displacement > share_of_body * body.grid().spacing * norm(body.grid().points);
}

void StaticSolver::collapse()
{
  const std::string event =
      concat("at t = ", increments_.to(), ", in load step ", step_ + 1,
             ", a loaded part of the body around ", as_text(farthest_moved(points_, *u_), dim_),
             strides_.exist() ? " flows without bound, or is free to move" : " is free to move");
  // A body that has held a load, and then flows all at once, has reached its limit load too.
  if (system_.revision() == 0 && !(strides_.exist() && path_.work() > 0))
    throw RunError("there is no equilibrium: " + event +
                   ". Add a constraint, or take the load off that part. If it is held, it is too "
                   "slender for double precision.");
  collapse_ = event;
  solving_ = 0;
  copy(*(strides_.exist() ? &path_.displacement() : step_u_.get()), *u_);
  if (strides_.exist() && rounds_ == 0)
    system_.move_to(increments_.from());
  else if (!strides_.exist() && step_ > 0)
    system_.move_to(time());
}

void StaticSolver::begin_load_step()
{
  solving_ = 1;
  step_iterations_ = 0;
  search_->begin_load_step();
  increments_.set(time(), time());
  if (step_ == 0 && system_.yield() != Yield::never)
    increments_.begin_first(step_length());
  else
    increments_.begin(next_end());
  begin_increment(true);
}

void StaticSolver::begin_increment(bool is_new)
{
  rounds_ = 0;
  path_.raise_load();
  if (is_new)
    keep_pace(system_, increments_);
  system_.constraints->plan_step(increments_.from(), increments_.to());
  system_.move_to(increments_.to());
  if (is_new)
    contacts_.survey();
  contacts_.begin_increment();
  guess_equilibrium();
  contacts_.begin_stage();
}

void StaticSolver::guess_equilibrium()
{
  Constraints &constraints = *system_.constraints;
  const Vector &earlier = path_.displacement();
  points_.for_each_tile(
      [&](const Tile &tile) { constraints.begin_step(tile, on_tile(earlier, tile, dim_)); });
  const auto impose = [&](const Tile &tile) { constraints.impose(tile, on_tile(u_, tile, dim_)); };

  std::fill_n(values(*u_), dim_ * points_.n_owned_points(), 0.);
  points_.for_each_tile(impose);
  search_->restart();
  reference_residual_ = search_->residual();
  // If nothing acts, this is the answer, unless contact has moved a loose part.
  if (reference_residual_ == 0 && !contacts_.exist())
    return;
  if (system_.yield() != Yield::never && system_.force->degree() < Degree::unilateral)
    timed(force_seconds_, [&] { predict_equilibrium(system_, earlier, *u_); });
  else {
    copy(earlier, *u_);
    points_.for_each_tile(impose);
  }
  search_->restart();
  if (contacts_.exist())
    reference_residual_ = std::max(reference_residual_, search_->residual());
  else if (strides_.exist())
    guess_along_path();
}

void StaticSolver::guess_along_path()
{
  const auto start_over = [&] {
    points_.for_each_tile(
        [&](const Tile &tile) { system_.constraints->impose(tile, on_tile(u_, tile, dim_)); });
    search_->restart();
  };
  const double at_rest = search_->residual();
  strides_.extrapolate(increments_, *u_);
  start_over();
  if (search_->residual() <= at_rest)
    return;
  copy(path_.displacement(), *u_);
  start_over();
}

double StaticSolver::progress() const
{
  // How long a load step takes in which the body yields cannot be told.
  double within = 0;
  if (!settled() && system_.yield() != Yield::never)
    within = increments_.from() / step_length() - static_cast<double>(step_);
  else if (!settled() && parameters_.tolerance == 0)
    within = static_cast<double>(solve_iterations_) /
             static_cast<double>(parameters_.maximum_iterations);
  else if (!settled())
    within = std::log(residual_) / std::log(parameters_.tolerance);
  within = std::clamp(within, 0., 1.);
  return (static_cast<double>(step_) + within) / static_cast<double>(n_steps_);
}

std::optional<Solver::Convergence> StaticSolver::convergence() const
{
  return Convergence{step_ + solving_, step_iterations_, all_iterations_, residual_};
}

Capacity StaticSolver::capacity() const
{
  if (collapse_ && strides_.exist())
    return {peaks_.all(), collapse_, rounds_ == 0 ? increments_.from() : increments_.to()};
  return system_.revision() > 0 || collapse_ ? Capacity{peaks_.all(), collapse_} : Capacity{};
}

Record StaticSolver::record() const
{
  Record record;
  record.strain_energy = system_.force->degree() == Degree::linear && !collapse_
                             ? path_.linear_energy()
                             : system_.force->strain_energy(*u_);
  system_.tell_components(&Component::add_energy, record);
  record.external_work += path_.work();
  record.dissipated_energy += path_.shed_energy();
  std::vector<Position> forces = outer_forces(system_, *u_);
  if (step_ == 0) // nothing acts yet
    std::fill(forces.begin(), forces.end(), Position{});
  const auto first_load = forces.begin() + static_cast<std::ptrdiff_t>(system_.constraints->size());
  record.reactions.assign(forces.begin(), first_load);
  record.loads.assign(first_load, first_load + static_cast<std::ptrdiff_t>(system_.loads->size()));
  return record;
}
} // namespace perideal
