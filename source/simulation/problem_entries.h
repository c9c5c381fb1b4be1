#pragma once

#include "base/section.h"
#include "io/output_entries.h"

#include <perideal/physics/problem.h>

namespace perideal
{
/// Declares the entries of all sections but Output, which is what a host's handler gets.
void declare_problem_entries(EntryStore &store);
/// Reads what declare_problem_entries() has declared. `Solver/Type` may be empty.
Problem read_problem(EntryStore &store);

/// Declares every entry of the program's decks.
void declare_entries(EntryStore &store);

/// All that a deck says.
struct Settings
{
  Problem problem;
  OutputParameters output;
  /// The numbers and the tables that a deck has named.
  Constants constants{};
};

/// Reads what declare_entries() has declared. `deck_file` names the default output directory.
Settings read_settings(EntryStore &store, const Path &deck_file);

/// The value of each entry that declare_entries() declares, as far as the settings keep it.
std::vector<EntryValue> values_of_entries(Settings settings);
} // namespace perideal
