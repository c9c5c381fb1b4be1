#pragma once

#include "physics/feature.h"

namespace perideal
{
/// The pressure in typed cracks, and what the results say about cracks: their area, their tips, and
/// the fragments that they cut off.
const Feature &cracks_feature();
} // namespace perideal
