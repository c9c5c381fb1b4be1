#pragma once

#include "engine/term.h"
#include "model/strain_fit.h"

namespace perideal
{
/// How a point measures its dilatation θ = a·S, which adds ½βθ² to its energy density.
/// model/strain_fit.h defines M, S and B.
struct Dilatation
{
  /// The gauge a = M⁺ I.
  Mandel gauge;
  /// The modulus β, within the limits that keep the model sound.
  double modulus;
  /// The vector Σ κ (a·B) n, by which the point's own displacement lowers θ.
  Position own_gradient;
};

/// The dilatation of a point without broken bonds, from its M. It leaves the gradient zero.
Dilatation dilatation_from(const Body &body, const MandelMatrix &moments, std::size_t point);
/// The dilatation of any point, bond by bond.
Dilatation dilatation_at(const Neighbourhood &neighbourhood, const Cell &cell);

/// What the fast and the plain form of the dilatation's forces have in common.
class DilatationBase : public Term
{
public:
  explicit DilatationBase(const Body &body) : body_(body) {}

  Degree degree() const override
  {
    return body_.free_strain().exists() ? Degree::affine : Degree::linear;
  }
  StiffnessBound stiffness_bound(const Masses &masses) const override;
  int horizons() const override { return 2; }

protected:
  const Body &body() const { return body_; }

private:
  const Body &body_;
};
} // namespace perideal
