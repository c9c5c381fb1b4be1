#pragma once

#include "grid/point_set.h"
#include "physics/contact/impulses/point_contact.h"

#include <perideal/loading/parameters.h>

namespace perideal
{
/// Moves each impulse of friction towards the one that stops its point from slipping in this step,
/// within the cone that its normal impulse allows. `changes` are those of the impactors'
/// velocities. Returns whether the impulses have changed enough to matter. All ranks must call it.
bool renew_friction(const PointSet &points, const std::vector<Impactor> &impactors,
                    const std::vector<Position> &changes, StruckPoints &struck);
} // namespace perideal
