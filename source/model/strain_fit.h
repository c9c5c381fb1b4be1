#pragma once

#include "model/mandel.h"
#include "model/neighbourhood.h"

// The strain of a point is the one that best fits the extensions e of its bonds, weighted by their
// stiffness κ: ε = M⁺ S, with B = r n⊗n, M = Σ κ B Bᵀ and S = Σ κ B e. It is exact for affine
// fields, at surfaces too.
namespace perideal
{
inline Position direction_of(const Bond &bond)
{
  return (1 / bond.length) * bond.xi;
}

/// B
inline Mandel strain_gauge(const Bond &bond)
{
  return dyad(std::sqrt(1 / bond.length) * bond.xi);
}

/// M of a point far from any surface, in the reference material.
MandelMatrix interior_moments(const Body &body);

/// M of a point, bond by bond.
MandelMatrix moments_at(const Neighbourhood &neighbourhood, const Cell &cell);

/// S of a point, bond by bond, given its cell in the window of displacements.
Mandel extension_moments(const Neighbourhood &neighbourhood, const Cell &cell, const double *u);

/// M⁺ S, less the thermal strain.
Mandel elastic_strain(const Body &body, std::size_t point, const MandelMatrix &moments,
                      Mandel extensions);

/// M⁺ times a vector.
Mandel solve_moments(const Body &body, const MandelMatrix &moments, const Mandel &right);

/// The dilatation of a point is θ = a·S, and adds ½βθ² to its energy density.
struct Dilatation
{
  /// a = M⁺ I
  Mandel gauge;
  /// β
  double modulus;
  /// Σ κ (a·B) n, by which the point's own displacement lowers θ.
  Position own_gradient;
};

/// In a body that can break, the energy of a damaged point's dilatation is at most this many times
/// that of its bonds. Each bond that breaks changes the fit, and so θ. Without the limit, a point
/// with few bonds left would gain more energy by that than the bond gave up, and could outrun the
/// time step.
constexpr double damaged_dilatation_limit = 3;

/// Of a point without broken bonds, from its M. It leaves the gradient zero.
Dilatation dilatation_from(const Body &body, const MandelMatrix &moments, std::size_t point);

/// Of any point, bond by bond.
Dilatation dilatation_at(const Neighbourhood &neighbourhood, const Cell &cell);
} // namespace perideal
