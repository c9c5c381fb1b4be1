#pragma once

#include "base/section.h"

#include <perideal/grid/parameters.h>
#include <perideal/model/parameters.h>

namespace perideal
{
/// The sections Model, Materials, Interfaces, Cracks and Fracture.
void declare_model_entries(const Section &deck);
Model read_model(const Section &deck, const Grid &grid);
std::vector<Material> read_materials(const Section &deck);
std::vector<Interface> read_interfaces(const Section &deck);
std::vector<Crack> read_cracks(const Section &deck);
FractureParameters read_fracture(const Section &deck);
} // namespace perideal
