#pragma once

#include "io/checkpoints/upgrades.h"
#include "io/directory_lock.h"
#include "simulation/console.h"
#include "simulation/input.h"
#include "simulation/results.h"
#include "simulation/stop_signal.h"
#include "simulation/summary.h"

#include <perideal/simulation/run.h>

namespace perideal
{
/// The loop behind a Run. It advances the solver, and after each advance writes the results and the
/// checkpoint that are due. All ranks must make each call. The public functions are documented at
/// their namesakes in Run.
class Simulation
{
public:
  enum class Purpose
  {
    /// The constructor sets the problem up and describes it, but writes no file.
    check,
    /// The constructor also starts the solver and the result files.
    run
  };

  Simulation(Input &input, const RunOptions &options, const Communicator &communicator, int threads,
             Purpose purpose);

  void step();
  void run_to_end();
  void stop();
  Run::Status status() const { return status_; }

  void write_fields();
  bool write_checkpoint();

  const System &system() const { return system_; }
  const Solver &solver() const { return *solver_; }
  const Results &results() const { return *results_; }
  Summary summary() const { return last_summary_ ? *last_summary_ : summarize(); }

private:
  /// Builds the system and the solver, with the state of the checkpoint if there is one.
  void set_up(const Settings &settings, const std::optional<Checkpoint> &checkpoint,
              Inheritance inheritance);
  /// Locks the output directory, unless the run has done so before. Throws an InputError if another
  /// run is using it, or if this run would spoil an unfinished one. Only the root calls it.
  void claim_directory();
  StateTable state();

  /// Starts the solver and the result files, or takes the files back to the checkpoint.
  void begin(const std::optional<Checkpoint> &checkpoint);
  /// Takes one time step, or some iterations towards an equilibrium.
  void advance();
  /// Lets the components inspect the solver's new state, and writes the results that are due.
  void observe();
  /// Writes the checkpoint that is due, and ends the run if it is finished or told to stop.
  void decide_how_to_go_on();
  /// Waits for the field file that is being written. A host finds whole files after each call.
  void finish_writing();
  /// Does a part of the run. If that throws, the run has failed, and summary.json says so.
  template <typename Work>
  void failing_on_error(const Work &work);
  void end(Run::Status status);

  void show_progress();
  void warn(const Remarks &remarks);
  bool is_told_to_stop() const;
  bool checkpoint_due(bool stopping) const;
  void save_checkpoint();
  void write_summary() const;
  Summary summarize() const;

  Stopwatch watch_since_start_;
  const Input &input_;
  Communicator communicator_;
  int threads_;
  Console console_;
  RunOptions::Start start_;
  OutputDirectory directory_;
  /// Only the root holds it.
  std::optional<DirectoryLock> lock_;
  std::int64_t checkpoint_interval_ = 0;
  System system_;
  std::unique_ptr<Solver> solver_;
  std::optional<Results> results_;

  Run::Status status_ = Run::Status::running;
  /// It exists while the run listens for signals.
  std::optional<StopSignals> stop_signals_;
  bool host_wants_stop_ = false;
  /// The number of the solver's advances at the checkpoint in the directory.
  std::optional<std::int64_t> saved_at_;
  /// These are the same in all checkpoints of the run.
  Notes notes_of_problem_;
  Summary::Seconds seconds_;
  /// The summary of a run that has ended, whose clock no longer runs.
  std::optional<Summary> last_summary_;
};
} // namespace perideal
