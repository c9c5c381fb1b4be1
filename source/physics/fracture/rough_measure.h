#pragma once

#include "kernels/rough_stretches.h"
#include "physics/fracture/affine_bound.h"
#include "physics/fracture/bond_selections.h"
#include "physics/fracture/motion.h"

namespace perideal
{
/// Bounds the stretches of a tile's bonds from its displacement in single precision, which is twice
/// as fast. The bounds allow for all rounding. Each thread needs an object of its own.
class RoughMeasure
{
public:
  /// With `is_linear` it measures the linear_stretch().
  RoughMeasure(const Body &body, const BondSelections &selections, bool is_linear);

  /// Turns to a tile. Its displacements will count from that of one of its points in `u`.
  void begin(const Tile &tile, const Vector &u);
  /// Takes the displacement inside a box.
  void gather(const Motion &motion, const Box &box);
  /// Whether floats can hold the products of what has been gathered. If not, there are no bounds.
  bool is_within_range() const { return largest_ < 1e15; }

  /// The bound for the bonds within a box that has been gathered.
  AffineBound fit(const Box &box) const;

  /// Chooses the points whose bonds are measured. The box starts at a segment, and all that its
  /// bonds reach must have been gathered.
  void select(const Box &box);
  /// Bounds on the highest stretch in one range of their selections. A stretch below −¼ counts as
  /// that.
  Interval highest_stretch(std::size_t range) const;
  /// The number of bonds of a segment that this measures.
  std::int64_t n_bonds(std::size_t range) const;

private:
  const Body &body_;
  const BondSelections &selections_;
  bool is_linear_;
  std::vector<RoughBond> family_;
  const Tile *tile_ = nullptr;
  Position reference_{};
  WindowOf<float> window_;
  /// The largest magnitude that has been gathered, in cells.
  double largest_ = 0;
  std::vector<RoughRow> rows_;
};
} // namespace perideal
