#pragma once

#include "engine/component.h"
#include "model/body.h"

#include <perideal/loading/parameters.h>

// What holds for one impactor, in dynamic and in static runs alike.
namespace perideal
{
/// Throws an InputError for an impactor that makes no sense on a grid.
void check(const Impactor &impactor, const Grid &grid);

/// Whether its motion is prescribed. A plane at rest counts as driven.
inline bool is_driven(const Impactor &impactor)
{
  return impactor.mass == 0;
}

/// Where an impactor's displacement takes its centre at a time. Throws a RunError if that is not
/// finite.
Position centre_at(const Impactor &given, double t);

/// The impactor with that centre, and with unit vectors for its directions.
Impactor placed(Impactor given, double t);

/// Throws an InputError if a point, displaced by `u`, is inside a placed impactor. All ranks must
/// call it.
void check_clear_of(const Impactor &impactor, const PointSet &points, const Vector &u);

/// Warns of a cylinder that is so short that it could slip sideways between the points.
void warn_of_shape(const Impactor &impactor, const Grid &grid, Remarks &remarks);

/// Reports that an impactor has never touched the body. All ranks must call it.
void report_miss(const Impactor &impactor, const Body &body, Remarks &remarks);
} // namespace perideal
