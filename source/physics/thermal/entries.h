#pragma once

#include "base/section.h"

#include <perideal/physics/problem.h>

namespace perideal
{
/// Adds the temperature change to the section Model, and the thermal expansion to each material.
void thermal_entries(const Section &deck, Problem &problem);
} // namespace perideal
