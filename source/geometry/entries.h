#pragma once

#include "base/section.h"

#include <perideal/grid/parameters.h>

namespace perideal
{
/// Adds the sections Grid and Geometry to the top level of a deck.
void grid_entries(const Section &deck, Grid &grid, Geometry &geometry);
} // namespace perideal
