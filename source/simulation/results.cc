#include "simulation/results.h"

#include "base/text.h"
#include "io/point_table.h"
#include "physics/fracture/damage.h"
#include "physics/stress/stress.h"

#include <perideal/base/errors.h>

namespace perideal
{
Results::Results(const Problem &problem, const OutputParameters &parameters, const System &system,
                 const Solver &solver)
    : parameters_(parameters), directory_(parameters.directory), system_(system), solver_(solver),
      history_(problem, system, solver, parameters.probes, directory_)
{
  if (parameters.format == OutputParameters::Format::vtu)
    series_ = make_vtu_series(system.body->points(), directory_);
  else if (parameters.format == OutputParameters::Format::hdf5)
    series_ = make_hdf5_series(system.body->points(), directory_);
}

void Results::start()
{
  system_.body->communicator().on_root([&] { directory_.prepare_new_run(); });
  for (Table *table : history_.tables())
    table->create();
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
  const Body &body = *system_.body;
  const Field damages = damage(body);
  Fields::exchange(*damages);
  const auto stresses = std::make_shared<const Stresses>(*system_.force, *solver_.displacement());
  return {
      vector_field("displacement", 'u', body.dim(), solver_.displacement()),
      vector_field("velocity", 'v', body.dim(), solver_.velocity()),
      scalar_field("damage", [damages](std::size_t point) { return values(*damages)[point]; }),
      scalar_field("material", [&body](std::size_t point) { return body.materials().at(point); }),
      tensor_field(
          "stress", 's',
          [stresses](std::size_t point, int a, int b) { return stresses->stress(point, a, b); }),
      scalar_field("von_mises",
                   [stresses](std::size_t point) { return stresses->von_mises(point); }),
      scalar_field("energy_density",
                   [stresses](std::size_t point) { return stresses->energy_density(point); })};
}

void Results::write_fields()
{
  if (series_ && std::exchange(last_field_step_, solver_.step()) != solver_.step())
    series_->write(solver_.step(), solver_.time(), fields());
}

void Results::write_regular()
{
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
  if (solver_.capacity().collapse) // the step's file lacks the bonds that broke on the way to it
    last_field_step_ = -1;
  write_fields();
  if (parameters_.point_table)
    write_point_table(directory_.point_table(), system_.body->points(), fields());
}

void Results::add_state(StateTable &table)
{
  history_.add_state(table);
  table.counts["last_field_step"] = &last_field_step_;
}

void Results::prepare_checkpoint(Notes &notes)
{
  checked_record();
  for (Table *table : history_.tables())
    table->synchronize();
  notes["series"] = series_ ? series_->save() : "";
}
} // namespace perideal
