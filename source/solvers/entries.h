#pragma once

#include "base/section.h"

#include <perideal/solvers/parameters.h>

namespace perideal
{
/// Adds the section Solver to the top level of a deck. `operators` are the choices for its entry
/// Operator. If the entry Type is empty, `solver` keeps its type.
void solver_entries(const Section &deck, SolverParameters &solver,
                    const std::vector<std::string> &operators);
} // namespace perideal
