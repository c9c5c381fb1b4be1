#pragma once

#include "base/section.h"

#include <perideal/physics/problem.h>

namespace perideal
{
/// Adds the strength of the bonds to each material and interface, and the section Fracture.
void fracture_entries(const Section &deck, Problem &problem);
/// Throws an InputError for strengths or interfaces that make no sense.
void check_strengths(const Problem &problem);
} // namespace perideal
