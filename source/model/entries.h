#pragma once

#include "base/section.h"

#include <perideal/model/parameters.h>

namespace perideal
{
/// Adds the section Model to the top level of a deck. `spacing` is that of the grid.
void model_entries(const Section &deck, Model &model, double spacing);

/// Adds the sections Materials and Interfaces. Features add further entries to their subsections.
void material_entries(const Section &deck, std::vector<Material> &materials,
                      std::vector<Interface> &interfaces);

/// Adds the section Cracks.
void crack_entries(const Section &deck, std::vector<Crack> &cracks);
} // namespace perideal
