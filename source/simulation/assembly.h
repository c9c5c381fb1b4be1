#pragma once

#include "engine/system.h"

#include <perideal/simulation/problem.h>

namespace perideal
{
/// Checks a problem and builds its parts. Without a `tile_shape`, the cost model picks one.
System assemble(const Problem &problem, const Communicator &communicator,
                const std::optional<Cell> &tile_shape = std::nullopt);

/// Throws an InputError for what the problem's solver lacks, or would ignore.
void check_fits_solver(const Problem &problem);

void require_densities(const std::vector<Material> &materials);
} // namespace perideal
