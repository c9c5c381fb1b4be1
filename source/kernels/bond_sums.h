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

/// Finite kinematics: Σ w k e y/|y|, with y = ξ + Δu and e = |y| − r, less r times the mean of the
/// window `strain` at both ends, if there is one.
void sum_finite_bond_forces(const WindowLayout &layout, const std::vector<Bond> &family,
                            const BondList &list, const double *u, const double *strain,
                            const Target &f);

/// Σ w k e², with the same e.
void sum_finite_bond_energies(const WindowLayout &layout, const std::vector<Bond> &family,
                              const BondList &list, const double *u, const double *strain,
                              const Target &sum);
} // namespace perideal
