#pragma once

#include "engine/system.h"
#include "physics/cracks/crack_tip.h"

namespace perideal
{
/// The stress intensity factors of a crack tip in 2D, or why it has none.
struct StressIntensity
{
  /// K1 opens the crack. K2 is positive if the left face slides towards the tip, seen from behind.
  double k1 = NAN;
  double k2 = NAN;
  /// What the ring around the tip has met, or "".
  std::string obstacle{};
};

/// The outer radius of the ring, in cells.
double ring_radius(const Body &body);

/// Takes the interaction integrals of an equilibrium with Williams's two fields, over a ring around
/// the tip. The ring stays clear of the bonds that soften, so the body is elastic in it. All ranks
/// must call it.
///
/// `pressure` is that on the faces of the crack at a place in cells, and the load at `own_load`
/// applies it.
StressIntensity stress_intensity(const System &system, const Vector &u, const CrackTip &tip,
                                 const std::function<double(const Position &)> &pressure,
                                 std::optional<std::size_t> own_load);
} // namespace perideal
