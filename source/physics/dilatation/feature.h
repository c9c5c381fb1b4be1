#pragma once

#include "physics/feature.h"

namespace perideal
{
/// The energy of a change of volume, by which the state-based model has any Poisson ratio.
const Feature &dilatation_feature();
} // namespace perideal
