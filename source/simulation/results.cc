#include "simulation/results.h"

#include "base/expression.h"
#include "base/text.h"
#include "io/tables/point_table.h"
#include "physics/cracks/fragments.h"

#include <perideal/base/errors.h>

namespace perideal
{
Results::Results(const OutputParameters &parameters, const System &system, const Solver &solver)
    : parameters_(parameters), directory_(parameters.directory), system_(system), solver_(solver),
      surface_(*system.find<CrackSurface>()),
      history_(system, solver, parameters.probes, directory_),
      parting_times_(*system.body, FailureTimes::Event::parted_link)
{
  if (is_named(FailureTimes::field_name))
    failure_times_.emplace(*system.body, FailureTimes::Event::broken_bond);
  check_field_names();
  series_ = make_series(parameters.format, *system.body, directory_);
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
  system_.body->communicator().on_root([&] {
    directory_.prepare_resumed_run(last_field_step_,
                                   series_ && series_->first_cracked_frame() >= 0);
  });
  for (Table *table : history_.tables())
    table->resume();
}

void Results::write_parameters(const Deck *deck) const
{
  system_.body->communicator().on_root([&] {
    if (std::error_code ignored; deck != nullptr)
      replace_file(directory_.parameters(), deck->as_text(false));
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

std::vector<NamedField> Results::offered_fields() const
{
  const int dim = system_.body->dim();
  std::vector<NamedField> all{vector_field("displacement", 'u', dim, solver_.displacement()),
                              vector_field("velocity", 'v', dim, solver_.velocity())};
  system_.components.call(&Reporter::add_fields, all, *solver_.displacement());
  if (failure_times_)
    all.push_back(failure_times_->field());
  return all;
}

bool Results::is_named(const std::string &field) const
{
  return std::any_of(parameters_.fields.begin(), parameters_.fields.end(),
                     [&](const std::string &name) { return same_name(name, field); });
}

void Results::check_field_names() const
{
  std::vector<std::string> known;
  for (const NamedField &named : offered_fields())
    known.push_back(named.name);
  if (!failure_times_)
    known.emplace_back(FailureTimes::field_name);
  for (const std::string &name : parameters_.fields)
    if (std::none_of(known.begin(), known.end(),
                     [&](const std::string &field) { return same_name(name, field); }))
      throw InputError("Output/Fields",
                       "this run has no field '" + excerpt(name) + "'. " + suggestion(name, known));
}

std::vector<NamedField> Results::fields() const
{
  std::vector<NamedField> chosen;
  for (NamedField &named : offered_fields())
    if (parameters_.fields.empty() ? !named.is_optional : is_named(named.name)) {
      if (named.prepare)
        named.prepare();
      chosen.push_back(std::move(named));
    }
  return chosen;
}

double Results::time_of_failure() const
{
  // A collapse happens in the load step after the last equilibrium.
  return solver_.time() +
         (solver_.finished() && solver_.capacity().collapse ? solver_.step_length() : 0);
}

CrackResults Results::cracks() const
{
  return {surface_, *solver_.displacement(), parting_times_, time_of_failure()};
}

void Results::write_fields()
{
  if (!series_ || std::exchange(last_field_step_, solver_.step()) == solver_.step())
    return;
  std::function<OutputMesh()> make_mesh;
  // A crack of one element may vanish as more bonds around it part.
  if (CrackResults found = cracks(); !found.empty() || series_->first_cracked_frame() >= 0)
    make_mesh = [all = std::move(found)] { return all.output_mesh(); };
  series_->write(solver_.step(), solver_.time(), fields(), std::move(make_mesh));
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
  if (failure_times_)
    failure_times_->note(time_of_failure());
  parting_times_.note(time_of_failure());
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
  write_closing_tables();
  // The tables stay open, so this is where a network file system reports a write that has failed.
  synchronize_tables();
}

void Results::write_closing_tables()
{
  finish_writing();
  const Body &body = *system_.body;
  if (parameters_.point_table)
    write_point_table(directory_.point_table(), body.points(), fields());
  const Fragments fragments(surface_);
  n_fragments_ = fragments.size();
  if (body.n_broken_bonds() > 0)
    write_table(directory_.fragments(), [&](const RowAction &action) {
      fragments.for_each_row(solver_.displacement(), solver_.velocity(), action);
    });
  write_table(directory_.crack_table(),
              [&](const RowAction &action) { cracks().for_each_row(action); });
}

void Results::write_table(const Path &path,
                          const std::function<void(const RowAction &)> &for_each_row) const
{
  const Communicator &communicator = system_.body->communicator();
  std::string text;
  for_each_row([&](const Row &row) {
    if (communicator.is_root())
      text += (text.empty() ? header_of(row) + "\n" : "") + values_of(row) + "\n";
  });
  communicator.on_root([&] {
    if (!text.empty())
      replace_file(path, text);
  });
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
  if (series_)
    table.counts["first_cracked_frame"] = &series_->first_cracked_frame();
  if (failure_times_)
    failure_times_->add_state(table);
  parting_times_.add_state(table);
}

void Results::prepare_checkpoint(Notes &notes)
{
  checked_record();
  finish_writing();
  synchronize_tables();
  notes["series"] = series_ ? series_->save() : "";
}
} // namespace perideal
