#pragma once

#include "model/body.h"

namespace perideal
{
/// Dᶠ: takes the broken bonds, and those across gaps, back out of Â. It reads the body's lists as
/// they stand, so there is nothing to rebuild when a bond breaks.
class FracturePart
{
public:
  explicit FracturePart(const Body &body) : body_(body) {}

  /// f += Dᶠ u on a tile's windows.
  void add(const Tile &tile, const double *u, double *f) const;

  /// The time that add() is expected to take.
  double cost(const Tile &tile) const;

  /// f = (Â + Dᶠ) u by a masked stencil, which costs the same however many bonds have broken.
  void set_with_stencil(const Tile &tile, const double *u, double *f) const;

  double masked_stencil_cost(const Tile &tile) const;

private:
  const Body &body_;
};
} // namespace perideal
