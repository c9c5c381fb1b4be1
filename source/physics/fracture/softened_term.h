#pragma once

#include "engine/kinematics.h"

namespace perideal
{
/// What the softened bonds still carry, μκe each. The fast sums have left them out whole.
class SoftenedTerm : public Term
{
public:
  explicit SoftenedTerm(const Body &body) : body_(body) {}

  void apply(const Tile &tile, const Operand &u, Forces forces, double *f) const override;
  double energy(const Tile &tile, const double *u) const override;
  Degree degree() const override { return degree_of_bonds(body_); }
  bool is_translation_invariant() const override { return true; }
  /// The bound of the bond term counts these bonds as intact.
  StiffnessBound stiffness_bound(const Masses &) const override { return {}; }

private:
  Deformation deformation_of(const Tile &tile, const SoftenedBond &softened, const double *u) const;
  template <int dim>
  void add_linear_forces(const Tile &tile, const double *u, double *f) const;

  const Body &body_;
};
} // namespace perideal
