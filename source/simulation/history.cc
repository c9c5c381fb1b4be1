#include "simulation/history.h"

#include "base/text.h"

namespace perideal
{
namespace
{
template <typename T>
std::vector<T> followed_by(std::vector<T> first, const std::vector<T> &second)
{
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

std::vector<std::string> history_columns(const Problem &problem)
{
  std::vector<std::string> columns{
      "step",          "time",        "kinetic_energy", "strain_energy", "fracture_energy",
      "external_work", "broken_bonds"};
  const auto add_vector = [&](const std::string &prefix) {
    for (int a = 0; a < problem.grid.dimension; ++a)
      columns.push_back(prefix + "xyz"[a]);
  };
  for (const Constraint &constraint : problem.constraints)
    add_vector(constraint.name + "_f");
  for (const Impactor &impactor : problem.impactors) {
    add_vector(impactor.name + "_f");
    add_vector(impactor.name + "_v");
  }
  return columns;
}

std::vector<std::string> load_columns(const Problem &problem, const Solver &solver)
{
  std::vector<std::string> columns;
  for (const Load &load : solver.convergence() ? problem.loads : std::vector<Load>())
    for (int a = 0; a < problem.grid.dimension; ++a)
      columns.push_back(load.name + "_load_" + "xyz"[a]);
  return columns;
}
} // namespace

History::History(const Problem &problem, const System &system, const Solver &solver,
                 const std::vector<Position> &probes, const OutputDirectory &directory)
    : system_(system), solver_(solver), probes_(system.body->points(), probes),
      history_(system.body->communicator(), directory.history(),
               followed_by(followed_by(history_columns(problem), probes_.column_names()),
                           load_columns(problem, solver))),
      convergence_(system.body->communicator(), directory.convergence(),
                   followed_by({"load_step", "iteration", "residual"}, probes_.column_names())),
      impactor_velocities_(problem.impactors.size())
{
}

std::vector<Table *> History::tables()
{
  if (solver_.convergence())
    return {&history_, &convergence_};
  return {&history_};
}

void History::add_row(const Record &record)
{
  if (std::exchange(step_, solver_.step()) == solver_.step())
    return;
  std::vector<double> row{static_cast<double>(step_),
                          solver_.time(),
                          record.kinetic_energy,
                          record.strain_energy,
                          record.fracture_energy,
                          record.external_work,
                          static_cast<double>(system_.body->n_broken_bonds())};
  const auto add_vector = [&](const Position &vector) {
    row.insert(row.end(), vector.begin(), vector.begin() + system_.body->dim());
  };
  std::for_each(record.reactions.begin(), record.reactions.end(), add_vector);

  // Contact comes and goes from step to step, so an impactor's force is the mean since the last
  // row.
  const double interval = solver_.time() - std::exchange(time_, solver_.time());
  for (std::size_t i = 0; i < impactor_velocities_.size(); ++i) {
    const Impactor &impactor = system_.impactors->all()[i];
    const Position lost =
        std::exchange(impactor_velocities_[i], impactor.velocity) - impactor.velocity;
    add_vector(interval > 0 ? (impactor.mass / interval) * lost : Position{});
    add_vector(impactor.velocity);
  }
  row = followed_by(row, probes_.read(*solver_.displacement()));
  std::for_each(record.loads.begin(), record.loads.end(), add_vector);
  history_.add(row);
}

void History::add_convergence_row()
{
  const std::optional<Solver::Convergence> state = solver_.convergence();
  convergence_.add(followed_by({static_cast<double>(state->load_step),
                                static_cast<double>(state->iteration), state->residual},
                               probes_.read(*solver_.displacement())));
}

void History::add_state(StateTable &table)
{
  table.counts.insert({{"history_bytes", &history_.size()},
                       {"convergence_bytes", &convergence_.size()},
                       {"history_step", &step_}});
  table.numbers["history_time"] = &time_;
  for (std::size_t i = 0; i < impactor_velocities_.size(); ++i)
    for (int a = 0; a < 3; ++a)
      table.numbers[concat("history_impactor_", i, "_v", "xyz"[a])] = &impactor_velocities_[i][a];
}
} // namespace perideal
