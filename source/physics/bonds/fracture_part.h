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

  /// f = (Â + Dᶠ) u by Route::masked_stencil. The tile's bonds must have one factor.
  void set_with_stencil(const Tile &tile, const double *u, double *f) const;

private:
  const Summation &summation_;
  const Body &body_;
};
} // namespace perideal
