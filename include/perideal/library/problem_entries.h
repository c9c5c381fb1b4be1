#pragma once

#include <perideal/simulation/problem.h>

#include <filesystem>
#include <map>

namespace dealii
{
class ParameterHandler;
}

namespace perideal
{
/// The entries of a deck, all but its Output, inside a host's ParameterHandler. Construct it before
/// the handler parses its input, and read() after. The handler must be at its top level both times.
class ProblemEntries
{
public:
  /// For each of Materials, Interfaces, Cracks, Constraints, Loads and Impactors, the names of the
  /// subsections to declare.
  using Names = std::map<std::string, std::vector<std::string>>;

  /// Declares them inside the subsections `section`, which may be none. Files are found from
  /// `directory`.
  ProblemEntries(dealii::ParameterHandler &handler, std::vector<std::string> section, Names names,
                 std::filesystem::path directory = {});

  /// The same, with the names that the host's parameter file uses, and its directory.
  static ProblemEntries for_file(dealii::ParameterHandler &handler,
                                 const std::vector<std::string> &section,
                                 const std::filesystem::path &file);

  /// Throws an InputError for an entry that makes no sense.
  Problem read() const;

private:
  class Store;
  std::shared_ptr<Store> store_;
};
} // namespace perideal
