#pragma once

#include "base/section.h"

#include <perideal/loading/parameters.h>

namespace perideal
{
/// The sections Initial conditions, Constraints, Loads and Impactors.
void declare_loading_entries(const Section &deck);
InitialConditions read_initial_conditions(const Section &deck);
std::vector<Constraint> read_constraints(const Section &deck);
std::vector<Load> read_loads(const Section &deck);
std::vector<Impactor> read_impactors(const Section &deck);
} // namespace perideal
