#pragma once

#include "engine/components.h"
#include "model/body.h"

#include <perideal/loading/parameters.h>

// What holds for one impactor, in dynamic and in static runs alike.
namespace perideal
{
/// Throws an InputError for an impactor that makes no sense on a grid with its mirrors.
void check(const Impactor &impactor, const Grid &grid, const Mirrors &mirrors);

/// Whether a mirror cuts an impactor into two like halves. It then cannot move off that mirror.
bool is_halved_by(const GridFace &mirror, const Impactor &impactor, const Grid &grid);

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

/// Throws an InputError if a point, displaced by `u`, is inside a placed impactor. If the impactor
/// `may_press`, points may lie as deep in it as a static contact lets them. All ranks must call it.
void check_clear_of(const Impactor &impactor, const PointSet &points, const Vector &u,
                    bool may_press = false);

/// Whether a point can give way to a tool along a normal, if it has bits for its held components.
/// Where a tool and a constraint would both prescribe the motion, the constraint wins.
bool can_move_along(const Position &normal, unsigned held);

/// Warns if a point, displaced by `u`, lies well inside a placed tool, and returns whether one
/// does. All ranks must call it.
bool warn_of_intrusion(const Impactor &tool, const PointSet &points, const Vector &u, double t,
                       Remarks &remarks);

/// Warns of a cylinder that is so short that it could slip sideways between the points.
void warn_of_shape(const Impactor &impactor, const Grid &grid, Remarks &remarks);

/// Reports that an impactor has never touched the body. All ranks must call it.
void report_miss(const Impactor &impactor, const Body &body, Remarks &remarks);
} // namespace perideal
