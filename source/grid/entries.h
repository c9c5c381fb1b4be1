#pragma once

#include "base/section.h"

#include <perideal/grid/parameters.h>

namespace perideal
{
/// The sections Grid and Geometry. These functions, like their kin, take the top level of a deck.
void declare_grid_entries(const Section &deck);
Geometry read_geometry(const Section &deck);
Grid read_grid(const Section &deck, const Geometry &geometry);
} // namespace perideal
