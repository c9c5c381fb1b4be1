#pragma once

#include "kernels/bond_list.h"

// Sums over bonds with finite kinematics, on the points of a segment. Windows are given by its
// first cell.
namespace perideal
{
/// Σ w k e y/|y|, with y = ξ + Δu and e = |y| − r, less r times the mean of the
/// window `strain` at both ends, if there is one.
void sum_finite_bond_forces(const WindowLayout &layout, const std::vector<Bond> &family,
                            const BondList &list, const double *u, const double *strain,
                            const Target &f);

/// Σ w k e², with the same e.
void sum_finite_bond_energies(const WindowLayout &layout, const std::vector<Bond> &family,
                              const BondList &list, const double *u, const double *strain,
                              const Target &sum);
} // namespace perideal
