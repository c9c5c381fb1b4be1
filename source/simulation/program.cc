#include <perideal/simulation/program.h>

#include "base/mpi_session.h"
#include "simulation/simulation.h"

#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <csignal>
#include <iostream>
#include <thread>

namespace perideal
{
namespace
{
constexpr int run_failed = 1;
constexpr int bad_input = 2;

/// The cores that this rank is bound to, but no more than its share of the machine.
int default_threads(const Communicator &communicator)
{
  const int share =
      static_cast<int>(std::thread::hardware_concurrency()) / communicator.ranks_on_this_machine();
  return std::max(1, std::min(share, tbb::this_task_arena::max_concurrency()));
}

void run_deck(Deck &deck, const CommandLine &command, const Communicator &communicator)
{
  const int threads = command.threads.value_or(default_threads(communicator));
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
  tbb::task_arena(threads).execute([&] {
    Simulation simulation(deck, command, communicator, threads);
    if (command.check)
      simulation.describe();
    else
      simulation.run();
  });
}

void run_command(const CommandLine &command, const Communicator &communicator)
{
  Console console(communicator.is_root(), false);
  if (!command.answer.empty())
    return console.say(command.answer);
  std::optional<Deck> deck;
  communicator.together([&] {
    if (command.deck.empty())
      deck.emplace();
    else
      deck.emplace(command.deck, command.overrides);
  });
  declare_entries(*deck);
  deck->apply();
  if (command.print_parameters)
    return console.say(deck->as_text(true));
  try {
    run_deck(*deck, command, communicator);
  } catch (const InputError &error) {
    throw InputError("", deck->located(error));
  }
}

void report(const std::string &message)
{
  std::cerr << "perideal: error: " + message + "\n";
}
} // namespace

int run_program(int argc, const char *const *argv)
{
  const MpiSession mpi;
  const Communicator communicator = mpi.communicator();
  std::signal(SIGXFSZ, SIG_IGN); // a write beyond the size limit then fails like one to a full disk
  const auto shared_failure = [&](const std::exception &error, int status) {
    if (communicator.is_root())
      report(error.what());
    return status;
  };
  try {
    run_command(CommandLine(argc, argv), communicator);
    return 0;
  } catch (const InputError &error) {
    return shared_failure(error, bad_input);
  } catch (const RunError &error) {
    return shared_failure(error, run_failed);
  } catch (const std::bad_alloc &) {
    report("out of memory. Use a coarser grid, or more machines.");
  } catch (const std::exception &error) {
    report(error.what());
  }
  // This rank alone knows, and the others would wait for it for ever.
  if (communicator.size() > 1)
    MPI_Abort(communicator.handle(), run_failed);
  return run_failed;
}
} // namespace perideal
