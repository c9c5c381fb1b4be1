#pragma once

#include "model/body.h"

namespace perideal
{
/// The largest local rotation ½|∇×u| in radians, on all ranks, at points that have lost no bond.
double largest_rotation(const Body &body, const Vector &u);

/// The rotation beyond which the linear model is not to be trusted. A turn by θ, which it takes for
/// free of strain, really stretches every bond by θ²/2.
double bearable_rotation(const Body &body);
} // namespace perideal
