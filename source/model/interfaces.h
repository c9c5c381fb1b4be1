#pragma once

#include "model/materials.h"
#include "model/removed_bonds.h"

namespace perideal
{
/// The numbers of the two materials that an interface joins, the lower first. Throws an InputError
/// if one does not exist.
std::pair<int, int> materials_of(const Interface &interface,
                                 const std::vector<Material> &materials);

/// Breaks the bonds between the materials of an interface that is not bonded, as a pre-crack does.
void cut_interface(const PointSet &points, const std::vector<Bond> &family,
                   const Materials &materials, const Interface &interface, RemovedBonds &removed);
} // namespace perideal
