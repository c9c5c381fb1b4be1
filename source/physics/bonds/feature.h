#pragma once

#include "physics/feature.h"

namespace perideal
{
/// The springs between the points, with linear or finite kinematics. Every body has them.
const Feature &bonds_feature();
} // namespace perideal
