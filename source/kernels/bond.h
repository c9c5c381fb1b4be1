#pragma once

#include "kernels/window.h"

#include <cstdint>

namespace perideal
{
/// A member of the family: what all bonds with the same offset have in common.
struct Bond
{
  /// √k n, so that the bond's force is g (g·Δu).
  Position g;
  /// The offset within a window.
  std::ptrdiff_t shift;
  /// ξ/r², so that the linear stretch is its product with Δu.
  Position stretch_gauge;
  Position xi;
  double length;
  double inverse_length_squared;
  /// The stiffness k in the reference material, before any surface correction.
  double stiffness;
  /// The share λ of the far cell that counts as inside the horizon.
  double volume_fraction;
  Cell offset;
};

/// The stretch of a bond whose ends have moved apart by `difference`. It gives the same bits from
/// both ends.
inline double stretch(const Bond &bond, const Position &difference)
{
  return (norm(bond.xi + difference) - bond.length) / bond.length;
}

/// The part of that stretch which is linear in `difference`. A rotation does not change it.
inline double linear_stretch(const Bond &bond, const Position &difference)
{
  return dot(bond.stretch_gauge, difference);
}

/// A bit for each point of a segment.
using LaneMask = std::uint8_t;
constexpr LaneMask all_lanes = 0xff;

/// The bonds with one offset that start in some of the points of a segment.
struct SegmentBonds
{
  /// The index in the family.
  std::uint32_t bond;
  LaneMask lanes;
  /// In a list of removed bonds, these say why some of `lanes` are there: the bond crosses a gap, a
  /// typed crack has cut it, or it still carries a share of its load. Kernels ignore them.
  LaneMask gap_lanes = 0;
  LaneMask precut_lanes = 0;
  LaneMask softened_lanes = 0;

  /// The lanes whose bond is broken or pre-cut.
  LaneMask broken_lanes() const { return lanes & ~gap_lanes & ~softened_lanes; }
};

/// The values of a vector field at a cell of a window.
inline Position vector_at(const WindowLayout &layout, const double *cell)
{
  return {cell[0], cell[layout.component], layout.dim == 3 ? cell[2 * layout.component] : 0};
}

/// u_q − u_p for a bond from a cell of a window.
inline Position difference_along(const WindowLayout &layout, const Bond &bond, const double *cell)
{
  return vector_at(layout, cell + bond.shift) - vector_at(layout, cell);
}
} // namespace perideal
