#pragma once

#include "kernels/bond_list.h"

// Sums of linear bond forces on the points of a segment. Each window is passed as a pointer to the
// segment's first cell.
namespace perideal
{
/// Writes f = Σ w k n (n·Δu) over the bonds of a list, where w is a bond's weight in the list. A
/// list of weights may serve a column of several `rows` along y.
void sum_bond_forces(const WindowLayout &layout, const std::vector<Bond> &family,
                     const BondList &list, const double *u, const Target &f, int rows = 1);

/// The masked stencil: sums the bond forces over the whole family, in the lanes that `intact` gives
/// for each member. It then subtracts `diagonal` times the point's own u, component by component.
void sum_intact_bond_forces(const WindowLayout &layout, const std::vector<Bond> &family,
                            const LaneMask *intact, const Position &diagonal, const double *u,
                            const Target &f);
} // namespace perideal
