#pragma once

#include "engine/term.h"

namespace perideal
{
/// The forces of a component's contact springs, as a term. They have no linear part.
template <typename Springs>
class ContactTerm : public Term
{
public:
  /// The springs of a point are at most `stiffness_share` times as stiff as its bonds.
  ContactTerm(const Body &body, std::shared_ptr<Springs> springs, double stiffness_share)
      : body_(body), springs_(std::move(springs)), stiffness_share_(stiffness_share)
  {
  }

  void prepare(const Force &, const Vector &u, Forces forces) override
  {
    if (forces == Forces::whole)
      springs_->prepare(u);
  }
  void apply(const Tile &tile, const Operand &u, Forces forces, double *f) const override
  {
    if (forces == Forces::whole)
      springs_->add_forces(tile, u.exact, f);
  }
  double energy(const Tile &tile, const double *u) const override
  {
    return springs_->energy(tile, u);
  }
  Degree degree() const override { return Degree::unilateral; }

  StiffnessBound stiffness_bound(const Masses &masses) const override
  {
    const double added = stiffness_share_ * body_.family().total() * body_.factors().interior() *
                         masses.greatest_ratio([&](int material) {
                           return body_.materials().stiffest_bond(material);
                         });
    return {added, true, added, true};
  }

private:
  const Body &body_;
  std::shared_ptr<Springs> springs_;
  double stiffness_share_;
};
} // namespace perideal
