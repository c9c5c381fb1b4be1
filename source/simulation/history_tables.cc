#include "simulation/history_tables.h"

namespace perideal
{
HistoryTables::HistoryTables(const System &system, const Solver &solver,
                             const std::vector<Position> &probes, const OutputDirectory &directory)
    : system_(system), solver_(solver), probes_(system.body->points(), probes),
      history_(system.body->communicator(), directory.history()),
      convergence_(system.body->communicator(), directory.convergence())
{
}

void HistoryTables::create()
{
  history_.create(row_of(solver_.record()));
  if (solver_.convergence())
    convergence_.create(convergence_row());
}

std::vector<Table *> HistoryTables::tables()
{
  if (solver_.convergence())
    return {&history_, &convergence_};
  return {&history_};
}

void HistoryTables::add_probes(Row &row) const
{
  const std::vector<double> values = probes_.read(*solver_.displacement(), system_.body->dim());
  const std::vector<std::string> names = probes_.column_names();
  for (std::size_t i = 0; i < names.size(); ++i)
    row.add(names[i], values[i]);
}

Row HistoryTables::row_of(const Record &record) const
{
  const int dim = system_.body->dim();
  Row row{{{"step", solver_.step()},
           {"time", solver_.time()},
           {"kinetic_energy", record.kinetic_energy},
           {"strain_energy", record.strain_energy},
           {"fracture_energy", record.fracture_energy},
           {"external_work", record.external_work},
           {"broken_bonds", system_.body->n_broken_bonds()}}};
  for (std::size_t i = 0; i < record.reactions.size(); ++i)
    row.add(system_.constraints->name(i) + "_f", record.reactions[i], dim);
  add_probes(row);
  for (std::size_t i = 0; i < record.loads.size(); ++i)
    row.add(system_.loads->name(i) + "_load_", record.loads[i], dim);
  row.add("dissipated_energy", record.dissipated_energy);
  row.append(record.object_energies);
  row.append(record.other_work);
  const RowState state{*solver_.displacement(), solver_.time() - time_,
                       [this](const Vector &field) { return probes_.read(field, 1); }};
  system_.components.call(&Reporter::add_columns, row, state);
  return row;
}

Row HistoryTables::present_row() const
{
  return last_row_ && step_ == solver_.step() ? *last_row_ : row_of(solver_.record());
}

void HistoryTables::add_row(const Record &record)
{
  if (std::exchange(step_, solver_.step()) == solver_.step())
    return;
  last_row_ = row_of(record);
  history_.add(*last_row_);
  time_ = solver_.time();
  system_.components.call(&Reporter::close_row);
}

Row HistoryTables::convergence_row() const
{
  const Solver::Convergence state = *solver_.convergence();
  Row row{{{"load_step", state.load_step},
           {"iteration", state.iteration},
           {"residual", state.residual}}};
  add_probes(row);
  return row;
}

void HistoryTables::add_state(StateTable &table)
{
  table.counts.insert({{"history_bytes", &history_.size()},
                       {"convergence_bytes", &convergence_.size()},
                       {"history_step", &step_}});
  table.numbers["history_time"] = &time_;
}
} // namespace perideal
