#pragma once

#include "model/body.h"

namespace perideal
{
/// The largest local rotation ½|∇×u| in radians, on all ranks, at points that have lost no bond.
double largest_rotation(const Body &body, const Vector &u);

} // namespace perideal
