#pragma once

#include "physics/feature.h"

namespace perideal
{
/// Rigid bodies that fly freely and strike the body.
const Feature &impactors_feature();
} // namespace perideal
