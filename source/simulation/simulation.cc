#include "simulation/simulation.h"

#include "base/text.h"
#include "simulation/assembly.h"
#include "simulation/compatibility.h"
#include "simulation/memory.h"
#include "simulation/overview.h"
#include "simulation/resumption.h"
#include "simulation/stop_signal.h"
#include "solvers/choice.h"

namespace perideal
{
namespace
{
/// Some rank may not see the geometry file.
Settings read_on_all_ranks(Deck &deck, const Path &deck_file, const Communicator &communicator)
{
  Settings settings;
  communicator.together([&] { settings = read_settings(deck, deck_file); });
  return settings;
}
} // namespace

Simulation::Simulation(Deck &deck, const CommandLine &command, const Communicator &communicator,
                       int threads)
    : deck_(deck), communicator_(communicator), threads_(threads),
      console_(communicator.is_root(), command.quiet),
      settings_(read_on_all_ranks(deck, command.deck, communicator)),
      directory_(command.output.value_or(settings_.output.directory))
{
  const Problem &problem = settings_.problem;
  settings_.output.directory = directory_.path();
  check_fits_solver(problem);
  std::optional<Cell> tile_shape;
  std::optional<double> step_length;
  if (command.resume) {
    checkpoint_.emplace(communicator, directory_.checkpoint());
    check_same_problem(deck, checkpoint_->notes());
    tile_shape = checkpoint_->tile_shape();
    step_length = checkpoint_->number("step_length");
  } else if (!command.overwrite && !command.check)
    communicator.on_root([&] {
      if (directory_.holds_unfinished_run())
        throw InputError("", directory_.path().string() +
                                 " holds the checkpoint of an unfinished run. Go on with it by "
                                 "--resume, or discard it by --overwrite.");
    });

  system_ = assemble(problem, communicator, tile_shape);
  solver_ = make_solver(system_, problem.solver, step_length);
  results_.emplace(settings_.output, system_, *solver_);

  solver_->on_iteration = [this] {
    double writing = 0;
    timed(writing, [&] { results_->write_iteration(); });
    seconds_.output += writing;
    seconds_.loop -= writing;
    show_progress();
  };
  if (checkpoint_) {
    check_same_geometry(system_.geometry_checksum, *checkpoint_);
    checkpoint_->restore(system_.body->points(), state());
    timed(seconds_.loop, [&] { solver_->resume(); });
  }
  Remarks remarks;
  system_.tell_components(&Component::describe, remarks);
  solver_->describe(remarks);
  console_.say(concat("perideal " PERIDEAL_VERSION ": ", command.deck.string(), "\n",
                      overview(problem, system_, *solver_, threads, remarks)));
  warn(remarks);
}

void Simulation::warn(const Remarks &remarks)
{
  for (const std::string &warning : remarks.warnings)
    console_.warn(warning);
}

void Simulation::describe()
{
  console_.say(stability_line(system_) + "The deck is sound.\n");
}

StateTable Simulation::state()
{
  StateTable table = solver_->state();
  system_.tell_components(&Component::add_state, table);
  results_->add_state(table);

  return table;
}

void Simulation::run()
{
  seconds_.setup = watch_since_start_.seconds() - seconds_.loop;
  catch_stop_signals();
  const auto write_summary = [&](const Summary &summary) {
    communicator_.on_root([&] { replace_file(directory_.summary(), as_json(summary)); });
  };
  bool finished = false;
  try {
    begin();
    finished = loop();
  } catch (const RunError &) {
    try {
      write_summary(summarize("failed"));
    } catch (const RunError &) { // a full disk, which the first error has named
    }
    throw;
  }
  const Summary summary = summarize(finished ? "finished" : "stopped");
  write_summary(summary);
  console_.say(as_report(summary) + "\nResults: " + results_->main_file().string() + "\n");
  if (!finished)
    console_.warn("stopped on request at " + state_of(*solver_) +
                  ". Go on from the checkpoint with --resume.");
}

void Simulation::begin()
{
  if (!checkpoint_)
    timed(seconds_.loop, [&] { solver_->start(); });
  timed(seconds_.output, [&] {
    if (checkpoint_)
      results_->resume(*checkpoint_);
    else
      results_->start();
    communicator_.on_root([&] { replace_file(directory_.parameters(), deck_.as_text(false)); });
  });
  if (checkpoint_) {
    checkpoint_.reset();
    saved_at_ = solver_->advances();
    console_.say("Resuming at " + state_of(*solver_) + "\n");
  } else
    observe();
}

bool Simulation::loop()
{
  for (;;) {
    show_progress();
    const bool stopping =
        !solver_->finished() && solver_->can_be_extended() && communicator_.any(stop_requested());
    if (checkpoint_due(stopping))
      timed(seconds_.output, [&] { save_checkpoint(); });
    if (stopping)
      return false;
    if (solver_->finished())
      break;
    timed(seconds_.loop, [&] { solver_->advance(); });
    observe();
  }
  timed(seconds_.output, [&] { results_->write_final(); });
  return true;
}

void Simulation::show_progress()
{
  console_.show_progress(solver_->progress(), [&] { return state_of(*solver_); });
}

void Simulation::observe()
{
  constexpr std::int64_t inspection_interval = 50;
  if (solver_->settled() &&
      (solver_->step() % inspection_interval == 0 || solver_->finished() || solver_->convergence()))
    timed(seconds_.loop, [&] {
      Remarks remarks;
      system_.tell_components(&Component::inspect, *solver_->displacement(), solver_->time(),
                              remarks);
      warn(remarks);
    });
  timed(seconds_.output, [&] { results_->write_regular(); });
}

bool Simulation::checkpoint_due(bool stopping) const
{
  if (!solver_->can_be_extended() || saved_at_ == solver_->advances())
    return false;
  const std::int64_t interval = settings_.output.checkpoint_interval;
  const bool is_last_chance = !solver_->next_can_be_extended() && (interval > 0 || saved_at_);
  return stopping || is_last_chance ||
         (interval > 0 && (!saved_at_ || solver_->advances() / interval > *saved_at_ / interval));
}

void Simulation::save_checkpoint()
{
  Notes notes{{"step_length", exact(solver_->step_length())}};
  note_problem(deck_, system_.geometry_checksum, notes);
  results_->prepare_checkpoint(notes);
  write_checkpoint(directory_.checkpoint(), system_.body->points(), state(), std::move(notes));
  saved_at_ = solver_->advances();
}

Summary Simulation::summarize(const std::string &status) const
{
  const Body &body = *system_.body;
  Summary summary;
  summary.status = status;
  summary.points = body.points().n_points();
  summary.bonds = body.n_bonds();
  summary.precut_bonds = body.n_precut_bonds();
  summary.broken_bonds = body.n_broken_bonds();
  summary.steps = solver_->step();
  summary.time_step = solver_->step_length();
  summary.time = solver_->time();
  summary.iterations = solver_->convergence() ? solver_->convergence()->all_iterations : 0;
  summary.operator_name = system_.operator_name;
  summary.threads = threads_;
  summary.ranks = communicator_.size();
  summary.peak_memory_bytes = std::llround(communicator_.max(peak_memory()));
  Remarks remarks;
  system_.tell_components(&Component::conclude, remarks);
  summary.findings = remarks.findings;
  summary.dimension = body.dim();
  summary.capacity = solver_->capacity();
  summary.energy_drift = solver_->energy_drift();
  summary.seconds = seconds_;
  summary.seconds.force = solver_->force_seconds();
  summary.seconds.fracture = remarks.fracture_seconds;
  summary.seconds.total = watch_since_start_.seconds();
  return summary;
}
} // namespace perideal
