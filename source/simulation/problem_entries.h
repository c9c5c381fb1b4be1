#pragma once

#include "base/section.h"
#include "io/output_parameters.h"

#include <perideal/simulation/problem.h>

namespace perideal
{
/// All sections but Output.
void declare_problem_entries(const Section &deck);
/// Without `Solver/Type`, the solver keeps its defaults.
Problem read_problem(const Section &top);

/// Has every part declare its entries.
void declare_entries(EntryStore &store);

/// All that a deck says.
struct Settings
{
  Problem problem;
  OutputParameters output;
};

Settings read_settings(EntryStore &store, const Path &deck_file);
} // namespace perideal
