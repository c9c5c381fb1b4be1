#pragma once

#include "model/removed_bonds.h"

#include <perideal/model/parameters.h>

namespace perideal
{
/// Breaks the bonds that cross a crack. Throws an InputError if it has no proper shape or cuts
/// none.
void cut_crack(const PointSet &points, const std::vector<Bond> &family, const Crack &crack,
               RemovedBonds &removed);
} // namespace perideal
