#pragma once

#include "engine/reporter.h"
#include "physics/fracture/bond_laws.h"

namespace perideal
{
/// Adds the line of the set-up summary with the toughness and the strength that a law gives on the
/// body's grid. It warns of a typed strength that the grid cannot give: `n_limited` points have
/// less.
void describe_law(const Body &body, const BondLaw &law, std::int64_t n_limited, Remarks &remarks);
} // namespace perideal
