#pragma once

#include "engine/bond_coupling.h"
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

  double driving_stretch(const Bond &bond, std::size_t p, std::size_t q,
                         const Position &difference) const
  {
    return perideal::driving_stretch(body_, coupling_, bond, p, q, difference);
  }

  /// The stretch of an intact bond over its onset. A bond that snaps takes the true stretch, with
  /// either kinematics.
  double overload(const Bond &bond, std::size_t p, std::size_t q, const Position &difference) const
  {
    const BondLaw &law = laws_.of_bond(p, q);
    if (law.snaps)
      return (stretch(bond, difference) - body_.free_strain().of_bond(p, q)) / law.onset;
    return driving_stretch(bond, p, q, difference) / law.onset;
  }

  /// Whether no law looks at more than the linear stretch.
  bool is_linear() const
  {
    return !body_.has_finite_kinematics() && !laws_.any(std::mem_fn(&BondLaw::snaps));
  }

private:
  const Body &body_;
  const BondLaws &laws_;
  const BondCoupling *coupling_;
};
} // namespace perideal
