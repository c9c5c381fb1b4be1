#pragma once

#include "physics/bonds/bond_term.h"
#include "summation/summation.h"

namespace perideal
{
/// The forces of bonds with finite kinematics, free strain included. They are no convolution, so
/// every tile goes through the lists of all its bonds, with SIMD.
class FiniteBonds : public BondTerm
{
public:
  explicit FiniteBonds(const Summation &summation);

  void apply(const Tile &tile, const double *u, Forces forces, double *f) const override;
  double energy(const Tile &tile, const double *u) const override;
  Degree degree() const override { return Degree::nonlinear; }

private:
  /// Calls `action(shift, list, the window of free strain there or null)` for the segments of a
  /// tile.
  template <typename Action>
  void for_each_segment(const Tile &tile, const Action &action) const;

  const Summation &summation_;
  mutable Pool<Window> scalars_;
};
} // namespace perideal
