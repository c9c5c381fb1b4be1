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

  /// The surface correction v of a bond far from any surface.
  double interior() const { return interior_; }

  /// A function that gets a point's cell, the index of one of its bonds in the family, and that
  /// bond's deviation v − interior().
  using Receiver = std::function<void(const Cell &, std::uint32_t, double)>;
  /// A function that calls the Receiver for those bonds of a point whose v may differ from
  /// interior().
  using Finder = std::function<void(const Cell &, const Receiver &)>;

  /// Returns the Finder for a tile's points, or an empty function if the tile lies so deep in the
  /// body that no bond deviates.
  Finder finder_for(const Tile &tile) const;

private:
  SurfaceCorrection kind_;
  Shape shape_;
  double interior_ = 1;
  /// For the `energy` correction, a field for each axis a: a point's Σ k r² n_a⁴ over that of a
  /// whole family.
  std::vector<Field> axial_shares_;
};
} // namespace perideal
