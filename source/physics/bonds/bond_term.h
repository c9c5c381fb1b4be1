#pragma once

#include "engine/kinematics.h"

namespace perideal
{
/// What the forms of the bond forces have in common. One of them is the first term of every force.
class BondTerm : public Term
{
public:
  explicit BondTerm(const Body &body) : body_(body) {}

  bool overwrites() const override { return true; }
  bool is_translation_invariant() const override { return true; }

  StiffnessBound stiffness_bound(const Masses &masses) const override
  {
    StiffnessBound bound;
    bound.squared_frequency = 2 * body_.family().total() * body_.factors().largest_correction() *
                              masses.greatest_ratio([&](int material) {
                                return body_.materials().stiffest_bond(material);
                              });
    bound.exceeds_interior_rows = body_.model().surface_correction != SurfaceCorrection::none;
    return bound;
  }

protected:
  const Body &body() const { return body_; }

private:
  const Body &body_;
};
} // namespace perideal
