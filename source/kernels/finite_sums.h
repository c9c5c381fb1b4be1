#pragma once

#include "kernels/bond_list.h"

namespace perideal
{
/// What a bond with finite kinematics adds to a sum. Its ends are y = ξ + Δu apart, its extension
/// is e = |y| − r, and w is its weight in the list.
enum class FiniteSummand
{
  /// The vector w k e y/|y|.
  force,
  /// The scalar w k e².
  energy,
  /// The symmetric matrix w k e r n⊗n, by symmetric_index(). It ignores the free strain.
  moments
};

/// Sums over the listed bonds of one segment. Windows are given by its first cell. If there is a
/// window `strain` of free strains, e loses r times their mean at the bond's ends.
void sum_finite_bonds(FiniteSummand summand, const WindowLayout &layout,
                      const std::vector<Bond> &family, const BondList &list, const double *u,
                      const double *strain, const Target &sum);
} // namespace perideal
