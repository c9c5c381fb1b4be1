#pragma once

#include "base/section.h"

#include <perideal/physics/problem.h>

namespace perideal
{
/// Adds the section Impactors to the top level of a deck.
void impactor_entries(const Section &deck, Problem &problem);
} // namespace perideal
