#pragma once

#include "model/body.h"

namespace perideal
{
/// The share of each point's bonds that is broken or pre-cut, by volume: 1 − Σ μ λ / Σ λ.
Field damage(const Body &body);
} // namespace perideal
