#pragma once

#include "engine/bond_coupling.h"
#include "model/strength.h"
#include "physics/bonds/bond_term.h"

#include <perideal/physics/problem.h>

namespace perideal
{
/// How a point measures its dilatation θ = a·S, which adds ½βθ² to its energy density.
/// model/strain_fit.h defines M, S and B.
///
/// Damage enters in one of two ways. In a body whose bonds soften or tear, it acts in series with
/// each half of a bond: the gauge stays that of the undamaged shape, and β falls with the stiffness
/// that is lost. No loss can then make energy or stiffen the body. In any other body the gauge is
/// fitted anew to the bonds that are left.
struct Dilatation
{
  /// The gauge a = M⁺ I.
  Mandel gauge;
  /// The modulus β, within the limits that keep the model sound.
  double modulus;
  /// The vector Σ κ (a·B) n, by which the point's own displacement lowers θ.
  Position own_gradient;
  /// What a unit of free strain takes from θ. It is d until damage acts in series.
  double free_dilatation;
};

/// The way of failing that the dilatation of a problem follows. Bonds that tear act in series, as
/// softened ones do.
Failure failure_for_dilatation(const Problem &problem);

/// The dilatation of a point without damaged bonds, from its M. It leaves the gradient zero.
Dilatation dilatation_from(const Body &body, const MandelMatrix &moments, std::size_t point);

/// Which bonds count as holding.
enum class Holding
{
  /// Each with its share.
  all,
  /// Only those that the fast sums include.
  intact
};

/// The dilatation of any point, bond by bond, in a body whose bonds can fail by `failure`.
Dilatation dilatation_at(const Neighbourhood &neighbourhood, const Cell &cell, Failure failure,
                         Holding holding = Holding::all);

/// What the fast and the plain form of the dilatation's forces have in common: the fields of the
/// pressure βθ and the gauge a, with their halos, from which the extra stretch 2βθ n·a·n follows.
class DilatationBase : public MixedTerm, public BondCoupling
{
public:
  DilatationBase(const Body &body, Failure failure);

  Degree degree() const override { return degree_of_bonds(body_); }
  StiffnessBound stiffness_bound(const Masses &masses) const override;
  int horizons() const override { return 2; }

  void measure(const Force &force, const Vector &u) override { prepare(force, u, Forces::whole); }
  double extra_stretch(std::size_t point, const Bond &bond) const override
  {
    return 2 * pressure_values_[point] * gauge_along(point, bond);
  }
  double extra_stretch_bound(const Tile &tile, std::uint32_t first, int count) const override;
  double cross_energy(const Neighbourhood &neighbourhood, const Cell &cell, const double *u,
                      const double *v, double dt) const override;

protected:
  const Body &body() const { return body_; }
  Failure failure() const { return failure_; }
  const Field &pressures() const { return pressures_; }
  const Field &gauges() const { return gauges_; }
  /// n·a·n at a known point.
  double gauge_along(std::size_t point, const Bond &bond) const;

private:
  const Body &body_;
  Failure failure_;
  Field pressures_;
  Field gauges_;
  /// The values of those two.
  const double *pressure_values_;
  const double *gauge_values_;
};
} // namespace perideal
