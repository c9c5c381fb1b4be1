#pragma once

#include "solvers/solver.h"

#include <perideal/physics/problem.h>

namespace perideal
{
/// The lines that describe a problem before it runs. All ranks must call it.
std::string overview(const Problem &problem, const System &system, const Solver &solver,
                     int threads, const Remarks &remarks);

/// The line that --check adds, if the problem has a density. All ranks must call it.
std::string stability_line(const System &system);

/// Where a solver stands, in a few words.
std::string state_of(const Solver &solver);
} // namespace perideal
