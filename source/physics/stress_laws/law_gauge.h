#pragma once

#include "model/dilatation.h"
#include "physics/stress_laws/hooke.h"
#include "summation/point_fits.h"

namespace perideal
{
/// How a point gives its strain to a stress law, and takes the law's stress back into its bonds.
///
/// Of the point's elastic energy, the fitted strain ε explains ½ εᵀC_p ε. Far from surfaces, cracks
/// and other materials, C_p is the material's stiffness C. Elsewhere the law gets the strain Tε,
/// and its energy counts w times, where w TᵀC T = C_p. So the law replaces exactly what ε explains,
/// and what is left can never be negative. T keeps a pure change of volume free of shear, so no
/// pressure makes a point yield. The weight w is the point's mean stiffness in shear, over that of
/// the material.
///
/// As a StrainFit, it gives Tε from the point's sums.
struct LawGauge : StrainFit
{
  LawGauge(const Body &body, int material, const BondMoments &moments,
           const Dilatation &dilatation);

  /// Tε for a strain ε.
  Mandel mapped(const Mandel &strain) const
  {
    Mandel result{};
    for (std::size_t i = 0; i < strain.size(); ++i)
      add_multiple(result, strain[i], mapped_units[i]);
    return result;
  }

  double weight;
  /// Tε for a unit of each component of ε.
  std::array<Mandel, 6> mapped_units{};
  /// If no u_q − u_p changes by more than a unit length, the elastic von Mises stress changes by at
  /// most this.
  double stress_per_travel = 0;
  /// For a unit of each component of an extra stress, the tensor τ. Each bond of the point then
  /// pulls with κ B·τ more.
  std::array<Mandel, 6> pulls{};
  /// For a unit of each component of τ, the force that this puts on the point itself.
  std::array<Position, 6> own_forces{};
  /// Whether any of those is more than rounding, as near a surface.
  bool has_asymmetric_family = false;
};

using GaugeSpan = FitSpan<LawGauge>;

/// The gauge of any point, bond by bond.
LawGauge law_gauge_at(const Neighbourhood &neighbourhood, const Cell &cell, Failure failure);
} // namespace perideal
