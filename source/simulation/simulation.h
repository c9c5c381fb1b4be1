#pragma once

#include "io/deck.h"
#include "simulation/command_line.h"
#include "simulation/console.h"
#include "simulation/problem_entries.h"
#include "simulation/results.h"
#include "simulation/summary.h"

namespace perideal
{
/// The run of a deck.
class Simulation
{
public:
  /// Sets everything up and checks it, and writes nothing.
  Simulation(Deck &deck, const CommandLine &command, const Communicator &communicator, int threads);

  /// For --check.
  void describe();

  void run();

private:
  StateTable state();
  void begin();
  /// Returns whether the run has reached its end, and was not told to stop.
  bool loop();
  void show_progress();
  void warn(const Remarks &remarks);
  /// What follows each advance of the solver.
  void observe();
  bool checkpoint_due(bool stopping) const;
  void save_checkpoint();
  Summary summarize(const std::string &status) const;

  Stopwatch watch_since_start_;
  const Deck &deck_;
  Communicator communicator_;
  int threads_;
  Console console_;
  Settings settings_;
  OutputDirectory directory_;
  /// Until the run begins.
  std::optional<Checkpoint> checkpoint_;
  System system_;
  std::unique_ptr<Solver> solver_;
  std::optional<Results> results_;

  /// The solver's advances at the checkpoint in the directory.
  std::optional<std::int64_t> saved_at_;
  Summary::Seconds seconds_;
};
} // namespace perideal
