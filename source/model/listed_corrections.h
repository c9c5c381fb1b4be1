#pragma once

#include "model/shape_sums.h"

#include <perideal/model/parameters.h>

namespace perideal
{
/// A surface correction that is no product of factors on the two ends, and so must be listed bond
/// by bond: `folded` or `energy`.
class ListedCorrection
{
public:
  ListedCorrection(SurfaceCorrection kind, const Shape &shape, double shear_modulus);

  /// v far from any surface.
  double interior() const { return interior_; }

  /// Gets a point, the index of one of its bonds, and v − interior().
  using Receiver = std::function<void(const Cell &, std::uint32_t, double)>;
  /// Passes on those bonds of a point that deviate.
  using Finder = std::function<void(const Cell &, const Receiver &)>;

  /// None if no bond of the tile deviates.
  Finder finder_for(const Tile &tile) const;

private:
  SurfaceCorrection kind_;
  Shape shape_;
  double interior_ = 1;
  /// Of `energy`: for each axis, the share of a whole family's Σ k r² n_a⁴ that a point has.
  std::vector<Field> axial_shares_;
};
} // namespace perideal
