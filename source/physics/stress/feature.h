#pragma once

#include "physics/feature.h"

namespace perideal
{
/// The fields of material, stress and energy density in the results.
const Feature &stress_feature();
} // namespace perideal
