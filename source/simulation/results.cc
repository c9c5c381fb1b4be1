#include "simulation/results.h"

#include "base/text.h"
#include "io/point_table.h"

#include <perideal/base/errors.h>

namespace perideal
{
Results::Results(const OutputParameters &parameters, const System &system, const Solver &solver)
    : parameters_(parameters), directory_(parameters.directory), system_(system), solver_(solver),
      history_(system, solver, parameters.probes, directory_)
{
  if (parameters.format == OutputParameters::Format::vtu)
    series_ = make_vtu_series(*system.body, directory_);
  else if (parameters.format == OutputParameters::Format::hdf5)
    series_ = make_hdf5_series(*system.body, directory_);
}

void Results::start()
{
  system_.body->communicator().on_root([&] { directory_.prepare_new_run(); });
  history_.create();
}

void Results::resume(const Checkpoint &checkpoint)
{
  for (const Table *table : history_.tables())
    table->check_resumable();
  if (series_)
    series_->restore(checkpoint.note("series"), fields());
  system_.body->communicator().on_root([&] { directory_.prepare_resumed_run(last_field_step_); });
  for (Table *table : history_.tables())
    table->resume();
}

void Results::write_parameters(const std::optional<std::string> &deck) const
{
  system_.body->communicator().on_root([&] {
    if (std::error_code ignored; deck)
      replace_file(directory_.parameters(), *deck);
    else
      std::filesystem::remove(directory_.parameters(), ignored);
  });
}

Record Results::checked_record() const
{
  Record record = solver_.record();
  if (!std::isfinite(record.kinetic_energy + record.strain_energy))
    throw RunError(concat("the solution is no longer finite at step ", solver_.step(), ", t = ",
                          solver_.time(), ". Look at the loads and constraints around that time."));
  return record;
}

std::vector<NamedField> Results::fields() const
{
  const int dim = system_.body->dim();
  std::vector<NamedField> all{vector_field("displacement", 'u', dim, solver_.displacement()),
                              vector_field("velocity", 'v', dim, solver_.velocity())};
  system_.tell_components(&Component::add_fields, all, *solver_.displacement());
  all.erase(std::remove_if(all.begin(), all.end(),
                           [](const NamedField &named) { return named.is_optional; }),
            all.end());
  for (const NamedField &named : all)
    if (named.prepare)
      named.prepare();
  return all;
}

void Results::write_fields()
{
  if (series_ && std::exchange(last_field_step_, solver_.step()) != solver_.step())
    series_->write(solver_.step(), solver_.time(), fields());
}

void Results::finish_writing()
{
  if (series_)
    series_->finish();
}

void Results::write_regular()
{
  if (series_)
    series_->poll();
  if (!solver_.settled())
    return;
  const std::int64_t step = solver_.step();
  const bool fields_due =
      step == 0 || (parameters_.interval > 0 && step % parameters_.interval == 0);
  if (fields_due || solver_.convergence() || step % parameters_.history_interval == 0)
    history_.add_row(checked_record());
  if (fields_due)
    write_fields();
}

void Results::write_final()
{
  history_.add_row(checked_record());
  // The file of the last equilibrium is written again, to show the bonds that broke after it.
  if (solver_.capacity().collapse)
    last_field_step_ = -1;
  write_fields();
  if (parameters_.point_table)
    write_point_table(directory_.point_table(), system_.body->points(), fields());
  finish_writing();
  // The tables stay open, so this is where a network file system reports a write that has failed.
  synchronize_tables();
}

void Results::synchronize_tables()
{
  for (Table *table : history_.tables())
    table->synchronize();
}

void Results::add_state(StateTable &table)
{
  history_.add_state(table);
  table.counts["last_field_step"] = &last_field_step_;
}

void Results::prepare_checkpoint(Notes &notes)
{
  checked_record();
  finish_writing();
  synchronize_tables();
  notes["series"] = series_ ? series_->save() : "";
}
} // namespace perideal
