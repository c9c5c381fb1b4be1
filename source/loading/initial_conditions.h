#pragma once

#include "grid/fields.h"

#include <perideal/loading/parameters.h>

namespace perideal
{
/// Writes a function's values at t = 0 for the owned points. Throws an InputError for `entry` where
/// they are not finite.
void interpolate(const PointSet &points, const Function &function, const std::string &entry,
                 double *field);

/// Sets the displacement, and the velocity if there is one. Throws an InputError where they are not
/// finite.
void interpolate(const PointSet &points, const InitialConditions &conditions, Vector &u, Vector *v);
} // namespace perideal
