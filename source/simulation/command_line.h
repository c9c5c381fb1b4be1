#pragma once

#include "io/files.h"

#include <perideal/simulation/run.h>

namespace perideal
{
/// The arguments of the program.
struct CommandLine
{
  /// Throws an InputError for arguments that make no sense.
  CommandLine(int argc, const char *const *argv);

  Path deck;
  /// The arguments of --set, each of the form "Section/Key=value".
  std::vector<std::string> overrides;
  RunOptions options;
  bool check = false;
  bool print_parameters = false;
  /// The text that --help or --version prints in place of a run.
  std::string answer;
};
} // namespace perideal
