#pragma once

#include "summation/summation.h"

namespace perideal
{
/// Dᶠ: takes the broken bonds, and those across gaps, back out of Â. It reads the body's lists as
/// they stand, so there is nothing to rebuild when a bond breaks. Softened bonds go out whole too,
/// and SoftenedTerm puts back what they still carry.
class FracturePart
{
public:
  explicit FracturePart(const Summation &summation);

  /// f += Dᶠ u on a tile's windows.
  void add(const Tile &tile, const double *u, double *f) const;

  /// Whether so many bonds have broken that summing the others is cheaper.
  bool is_shattered(const Tile &tile) const;

  /// f = (Â + Dᶠ) u by a masked stencil, which costs the same however many bonds have broken. The
  /// tile's bonds must have one factor.
  void set_with_stencil(const Tile &tile, const double *u, double *f) const;

private:
  const Summation &summation_;
  const Body &body_;
};
} // namespace perideal
