#pragma once

#include "physics/dilatation/dilatation_term.h"

namespace perideal
{
/// The dilatation with finite kinematics: θ is fitted to the true extensions of the bonds, and its
/// forces act along the bonds as they lie now. The gauge stays that of the body at rest, so θ does
/// not change when the body turns.
///
/// The extra stretch 2βθ n·a·n acts on a bond like a negative free strain. So the forces on intact
/// bonds cost no pass of their own: the bond term adds them with its own. The tangent at rest is
/// that of the base class.
class FiniteDilatation : public DilatationTerm
{
public:
  FiniteDilatation(const Summation &summation, Failure failure, Eigenstrain &eigenstrain);

  void apply(const Tile &tile, const Operand &u, Forces forces, double *f) const override;

private:
  void sum_dilatations(const Tile &tile, const Operand &u, Forces forces,
                       double *sums) const override;
  /// This is the Eigenstrain ε − 2βθ a.
  bool gather_eigenstrain(const Tile &tile, double *window) const;
};
} // namespace perideal
