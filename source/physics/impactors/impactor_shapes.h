#pragma once

#include "base/lattice.h"

#include <perideal/loading/parameters.h>

// The shapes of impactors. Positions count from the centre, and a cylinder's axis is a unit vector.
namespace perideal
{
/// Where a point goes back on the surface, and the outward normal there.
struct Contact
{
  Position position;
  Position normal;
};

/// The contact of a point that has moved from one place to another, if that took it into the
/// impactor or through it. It goes back to the side that it came from.
std::optional<Contact> find_contact(const Impactor &impactor, const Position &from,
                                    const Position &to);

/// The distance of a point below the surface; negative outside.
double depth_in(const Impactor &impactor, const Position &x);

/// Half the size of the box around an impactor.
Position half_extent(const Impactor &impactor);
} // namespace perideal
