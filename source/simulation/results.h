#pragma once

#include "io/checkpoint.h"
#include "io/field_series.h"
#include "io/output_parameters.h"
#include "simulation/history.h"

namespace perideal
{
/// Decides which result files are due, and writes them. All ranks must make each call.
class Results
{
public:
  Results(const OutputParameters &parameters, const System &system, const Solver &solver);

  /// Clears the directory of an earlier run, and starts the tables. The solver must have started.
  void start();

  /// Takes the files back to where they stood at the checkpoint, whose state must be restored.
  void resume(const Checkpoint &checkpoint);

  void write_iteration() { history_.add_convergence_row(); }

  /// Writes what a longer run would write at the solver's state too.
  void write_regular();

  /// Writes what is still missing of the last state.
  void write_final();

  void add_state(StateTable &table);

  /// Makes the files that a checkpoint counts on safe, and adds what it must know of them. Throws a
  /// RunError for a state that is not worth keeping.
  void prepare_checkpoint(Notes &notes);

  /// The file to open in ParaView, or else the directory.
  Path main_file() const { return series_ ? series_->index_path() : directory_.path(); }

private:
  /// Throws a RunError if the state is not finite.
  Record checked_record() const;
  std::vector<NamedField> fields() const;
  void write_fields();

  OutputParameters parameters_;
  OutputDirectory directory_;
  const System &system_;
  const Solver &solver_;
  History history_;
  std::unique_ptr<FieldSeries> series_;
  std::int64_t last_field_step_ = -1;
};
} // namespace perideal
