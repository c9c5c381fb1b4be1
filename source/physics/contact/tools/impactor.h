#pragma once

#include "grid/mirrors.h"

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

/// Whether a point can give way to a tool along a normal, if it has bits for its held components.
/// Where a tool and a constraint would both prescribe the motion, the constraint wins.
bool can_move_along(const Position &normal, unsigned held);
} // namespace perideal
