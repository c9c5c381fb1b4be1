#pragma once

#include "engine/system.h"

#include <perideal/physics/problem.h>

namespace perideal
{
/// Checks a problem, and builds its body and all its features. Without a `tile_shape`, the cost
/// model picks one.
System assemble(const Problem &problem, const Communicator &communicator,
                const std::optional<Cell> &tile_shape = std::nullopt,
                bool cuts_diagonal_contacts = true);
} // namespace perideal
