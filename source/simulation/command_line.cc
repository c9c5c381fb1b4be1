#include "simulation/command_line.h"

#include "base/text.h"

#include <perideal/base/errors.h>

#include <boost/program_options.hpp>

namespace perideal
{
namespace
{
namespace po = boost::program_options;

const char *const usage =
    "Usage: perideal DECK.prm [options]\n"
    "       mpirun -np N perideal DECK.prm [options]\n\n"
    "Simulates brittle fracture by peridynamics. See prm/ for decks to start from.\n"
    "Exit status: 0 done, 1 the run failed, 2 bad input.\n\n";

[[noreturn]] void refuse(const std::string &cause)
{
  throw InputError("", cause + " See 'perideal --help'.");
}

po::options_description known_options()
{
  po::options_description all("Options", 100);
  auto add = all.add_options();
  add("set", po::value<std::vector<std::string>>()->value_name("'Section/Key=value'"),
      "override an entry of the deck; may be repeated");
  add("output", po::value<std::string>()->value_name("DIR"), "write the results here");
  add("threads", po::value<int>()->value_name("N"), "threads on each rank (default: its cores)");
  add("check", "check the deck and describe the problem, without running");
  add("resume", "go on from the checkpoint in the output directory");
  add("overwrite", "start anew, even over an unfinished run");
  add("quiet", "print only warnings and errors");
  add("print-parameters", "list every entry of a deck, with its meaning");
  add("version", "print the version");
  add("help,h", "print this");
  return all;
}

po::variables_map parse(int argc, const char *const *argv)
{
  po::options_description all = known_options();
  all.add_options()("deck", po::value<std::vector<std::string>>());
  po::variables_map given;
  try {
    po::store(
        po::command_line_parser(argc, argv)
            .options(all)
            .positional(po::positional_options_description().add("deck", -1))
            .style(po::command_line_style::default_style & ~po::command_line_style::allow_guessing)
            .run(),
        given);
  } catch (const po::error &error) {
    refuse(concat(error.what(), "."));
  }
  return given;
}
} // namespace

CommandLine::CommandLine(int argc, const char *const *argv)
{
  const po::variables_map given = parse(argc, argv);
  const auto has = [&](const char *name) { return given.count(name) > 0; };
  const auto list = [&](const char *name) {
    return has(name) ? given[name].as<std::vector<std::string>>() : std::vector<std::string>();
  };
  if (has("help") || has("version")) {
    answer = has("help") ? concat(usage, known_options()) : "perideal " PERIDEAL_VERSION "\n";
    return;
  }
  overrides = list("set");
  if (has("output"))
    options.directory = given["output"].as<std::string>();
  if (has("threads"))
    options.threads = given["threads"].as<int>();
  check = has("check");
  if (has("resume"))
    options.start = RunOptions::Start::resume;
  if (has("overwrite"))
    options.start = RunOptions::Start::overwrite;
  options.quiet = has("quiet");
  print_parameters = has("print-parameters");

  const std::vector<std::string> decks = list("deck");
  if (decks.size() > 1)
    refuse("there can be only one deck, but there are '" + joined(decks, "' and '") + "'.");
  if (!decks.empty())
    deck = decks[0];
  if (deck.empty() && !(print_parameters && overrides.empty()))
    refuse("no deck is given.");
  if (options.directory && options.directory->empty())
    refuse("--output needs a directory.");
  if (options.threads.value_or(1) < 1 || options.threads.value_or(1) > 4096)
    refuse("--threads must be from 1 to 4096.");
  if (has("resume") && has("overwrite"))
    refuse("--resume and --overwrite exclude each other.");
}
} // namespace perideal
