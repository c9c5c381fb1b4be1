#pragma once

#include "physics/bonds/bond_term.h"

namespace perideal
{
/// The bond forces as they are defined, bond by bond, with either kinematics and the free strain.
/// Every fast path is tested against them.
class ReferenceBonds : public BondTerm
{
public:
  using BondTerm::BondTerm;

  void apply(const Tile &tile, const Operand &u, Forces forces, double *f) const override;
  double energy(const Tile &tile, const double *u) const override;
  Degree degree() const override { return degree_of_bonds(body()); }
};
} // namespace perideal
