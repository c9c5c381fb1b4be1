#pragma once

#include "base/section.h"

#include <perideal/loading/parameters.h>

namespace perideal
{
/// Adds the sections Initial conditions, Constraints and Loads to the top level of a deck.
void loading_entries(const Section &deck, InitialConditions &initial,
                     std::vector<Constraint> &constraints, std::vector<Load> &loads);
} // namespace perideal
