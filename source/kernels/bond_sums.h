#pragma once

#include "kernels/bond.h"

#include <vector>

namespace perideal
{
/// Subtracts the forces of the listed bonds from a segment. `u` and `f` point at its first cell in
/// their windows.
void subtract_bond_forces(const WindowLayout &layout, const std::vector<Bond> &family,
                          const std::vector<SegmentBonds> &listed, const double *u, double *f);

/// The masked stencil: sets a segment's `f` to the sum over the family, less the bonds in the
/// sorted list `removed`, less `diagonal` times its own u.
void sum_other_bond_forces(const WindowLayout &layout, const std::vector<Bond> &family,
                           const std::vector<SegmentBonds> &removed, const Position &diagonal,
                           const double *u, double *f);
} // namespace perideal
