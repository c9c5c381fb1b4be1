#pragma once

#include "physics/feature.h"

namespace perideal
{
/// Contact with friction among the body's own surfaces, and a warning if it is missed.
const Feature &contact_feature();
} // namespace perideal
