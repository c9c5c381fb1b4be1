#pragma once

#include "grid/fields.h"

#include <perideal/loading/parameters.h>

namespace perideal
{
/// Sets the displacement, and the velocity if there is one. Throws an InputError where they are not
/// finite.
void interpolate(const PointSet &points, const InitialConditions &conditions, Vector &u, Vector *v);
} // namespace perideal
