#pragma once

#include "physics/fracture/bond_coupling.h"
#include "physics/fracture/bond_laws.h"

namespace perideal
{
/// Says how near a bond is to failing. Every decision to soften or break rests on these formulas,
/// and they give the same bits from both ends. The ends `p` and `q` are places in a scalar field,
/// and have moved apart by `difference`.
class BondMeasure
{
public:
  /// `coupling` is null unless the stretch that drives softening depends on one.
  BondMeasure(const Body &body, const BondLaws &laws, const BondCoupling *coupling)
      : body_(body), laws_(laws), coupling_(coupling)
  {
  }

  const Body &body() const { return body_; }
  const BondLaws &laws() const { return laws_; }
  const BondCoupling *coupling() const { return coupling_; }

  /// The stretch that drives softening: the model's own elastic one. With a coupling it is the root
  /// mean square of the two halves' stretches, if their mean is positive.
  double driver(const Bond &bond, std::size_t p, std::size_t q, const Position &difference) const
  {
    const double own = (body_.has_finite_kinematics() ? stretch(bond, difference)
                                                      : linear_stretch(bond, difference)) -
                       body_.free_strain().of_bond(p, q);
    if (coupling_ == nullptr)
      return own;
    const double near = coupling_->extra_stretch(p, bond);
    const double far = coupling_->extra_stretch(q, bond);
    const double mean = own + (near + far) / 2;
    return mean > 0 ? std::sqrt(mean * mean + (near - far) * (near - far) / 4) : mean;
  }

  /// The stretch of an intact bond over its onset. A sudden law takes the true stretch, with either
  /// kinematics.
  double overload(const Bond &bond, std::size_t p, std::size_t q, const Position &difference) const
  {
    const BondLaw &law = laws_.of_bond(p, q);
    if (law.kind == BondLaw::Kind::sudden)
      return (stretch(bond, difference) - body_.free_strain().of_bond(p, q)) / law.onset;
    return driver(bond, p, q, difference) / law.onset;
  }

  /// Whether any of this depends on which points the ends are.
  bool depends_on_ends() const
  {
    return body_.materials().size() > 1 || body_.free_strain().exists() || coupling_ != nullptr;
  }
  /// Whether no law looks at more than the linear stretch.
  bool is_linear() const
  {
    return !body_.has_finite_kinematics() && !laws_.has(BondLaw::Kind::sudden);
  }

private:
  const Body &body_;
  const BondLaws &laws_;
  const BondCoupling *coupling_;
};
} // namespace perideal
