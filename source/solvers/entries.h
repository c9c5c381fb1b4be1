#pragma once

#include "base/section.h"

#include <perideal/solvers/parameters.h>

namespace perideal
{
/// The section Solver.
void declare_solver_entries(const Section &deck);
SolverParameters read_solver(const Section &deck);
} // namespace perideal
