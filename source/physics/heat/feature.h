#pragma once

#include "physics/feature.h"

namespace perideal
{
/// Heat conduction. It gives the temperature that physics/thermal turns into a strain.
const Feature &heat_feature();
} // namespace perideal
