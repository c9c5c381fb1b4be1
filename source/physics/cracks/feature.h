#pragma once

#include "physics/feature.h"

namespace perideal
{
/// What the results say about cracks: their area, and the fragments that they cut off.
const Feature &cracks_feature();
} // namespace perideal
