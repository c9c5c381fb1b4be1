#pragma once

#include "io/files.h"

#include <optional>
#include <vector>

namespace perideal
{
struct CommandLine
{
  /// Throws an InputError for arguments that make no sense.
  CommandLine(int argc, const char *const *argv);

  Path deck;
  /// "Section/Key=value"
  std::vector<std::string> overrides;
  std::optional<Path> output;
  std::optional<int> threads;
  bool check = false;
  bool resume = false;
  bool overwrite = false;
  bool quiet = false;
  bool print_parameters = false;
  /// The answer to --help or --version, in place of a run.
  std::string answer;
};
} // namespace perideal
