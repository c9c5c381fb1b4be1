#pragma once

#include "engine/force.h"
#include "summation/summation.h"

namespace perideal
{
/// The bond-based model with finite kinematics. It is no convolution, so every tile goes through
/// the lists of all its bonds, with SIMD.
class FiniteBonds : public Operator
{
public:
  explicit FiniteBonds(const Body &body);

  double strain_energy(const Vector &u) const override;

private:
  void apply_to_window(const Tile &tile, const double *u, Forces forces, double *f) const override;

  /// Calls `action(shift, list, thermal strain there or null)` for the segments of a tile.
  template <typename Action>
  void for_each_segment(const Tile &tile, const Action &action) const;

  Summation summation_;
  mutable Pool<Window> scalars_;
};
} // namespace perideal
