#pragma once

#include "kernels/bond_list.h"

// Sums of bond forces on the points of a segment. Windows are given by the segment's first cell.
namespace perideal
{
/// Σ w k n (n·Δu)
void sum_bond_forces(const WindowLayout &layout, const std::vector<Bond> &family,
                     const BondList &list, const double *u, const Target &f);

/// The masked stencil: the sum over the `intact` lanes of the whole family, less `diagonal` times
/// the point's own u.
void sum_intact_bond_forces(const WindowLayout &layout, const std::vector<Bond> &family,
                            const LaneMask *intact, const Position &diagonal, const double *u,
                            const Target &f);
} // namespace perideal
