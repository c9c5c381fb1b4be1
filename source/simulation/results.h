#pragma once

#include "io/checkpoints/checkpoint.h"
#include "io/decks/deck.h"
#include "io/frames/field_series.h"
#include "physics/cracks/crack_results.h"
#include "simulation/history_tables.h"

#include <perideal/io/output_parameters.h>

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

  /// Writes parameters.prm. A run without a deck removes that of an earlier run instead.
  void write_parameters(const Deck *deck) const;

  /// Writes the row of convergence.csv for the iteration that the solver has just made.
  void write_iteration() { history_.add_convergence_row(); }

  /// Writes the row and the field file that the intervals ask for at the solver's state.
  void write_regular();

  /// Writes what is still missing of the last state.
  void write_final();
  /// Writes points.csv, fragments.csv and cracks.csv, if they are due at the end of a run.
  void write_closing_tables();
  /// The number of pieces that the body was in at write_closing_tables().
  std::optional<std::int64_t> n_fragments() const { return n_fragments_; }

  /// Starts the field file of the solver's state, unless its step already has one. The file is
  /// written beside the solver's further work.
  void write_fields();
  /// Returns when the last field file is whole and listed.
  void finish_writing();

  /// The row of history.csv for the solver's state.
  Row totals() const { return history_.present_row(); }
  /// The fields of the solver's state that the run writes.
  std::vector<NamedField> fields() const;
  CrackResults cracks() const;

  void add_state(StateTable &table);

  /// Flushes the tables to the disk, and adds the list of field files to a checkpoint's notes.
  /// Throws a RunError if the state is not finite, so that it replaces no sound checkpoint.
  void prepare_checkpoint(Notes &notes);

  /// The file to open in ParaView, or the directory if the run writes no field files.
  Path main_file() const { return series_ ? series_->index_path() : directory_.path(); }

private:
  using RowAction = std::function<void(const Row &)>;

  /// The totals of the solver's state. Throws a RunError if they are not finite.
  Record checked_record() const;
  void synchronize_tables();
  /// The time at which the bonds of the solver's state have failed.
  double time_of_failure() const;
  /// Writes a table whose rows `for_each_row` gives on all ranks, unless it has none.
  void write_table(const Path &path,
                   const std::function<void(const RowAction &)> &for_each_row) const;
  /// All fields that the run could write. None is prepared.
  std::vector<NamedField> offered_fields() const;
  /// Whether Output/Fields names a field.
  bool is_named(const std::string &field) const;
  /// Throws an InputError if Output/Fields names a field that the run does not have.
  void check_field_names() const;

  OutputParameters parameters_;
  OutputDirectory directory_;
  const System &system_;
  const Solver &solver_;
  const CrackSurface &surface_;
  HistoryTables history_;
  std::unique_ptr<FieldSeries> series_;
  std::int64_t last_field_step_ = -1;
  /// The times for the field, if the run writes it, and those for the cracks.
  std::optional<FailureTimes> failure_times_;
  FailureTimes parting_times_;
  std::optional<std::int64_t> n_fragments_;
};
} // namespace perideal
