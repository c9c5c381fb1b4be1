#pragma once

#include "physics/feature.h"

namespace perideal
{
/// Bonds that break, and the damage that they and the typed cracks leave.
const Feature &fracture_feature();
} // namespace perideal
