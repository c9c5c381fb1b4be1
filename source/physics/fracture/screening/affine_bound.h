#pragma once

#include "kernels/bond.h"

namespace perideal
{
/// An upper bound on the stretch of all bonds in a box, found by visiting the points and not the
/// bonds.
///
/// Write u = Cx + w for any matrix C. Then |ξ + u_q − u_p| ≤ ‖I + C‖ r + |w_q − w_p|. The bound
/// follows no path from p to q, so holes and notches do not disturb it. It is tightest for long
/// bonds, which make up most of a family.
struct AffineBound
{
  /// An upper bound on ‖I + C‖ − 1, the stretch that the affine part Cx causes.
  double stretch;
  /// An upper bound on |w_q − w_p| for any two points in the box. It counts in cells.
  double deviation;

  /// An upper bound on the stretch of all bonds that are at least this many cells long.
  double stretch_of(double length) const { return stretch + deviation / length; }
};

/// Fits C to the displacement in the window `u` within `box`, and returns the resulting bound.
/// The displacement counts in cells. Cells that hold NaN are left out.
AffineBound fit_affine_bound(const WindowLayout &layout, const Box &box, const float *u);
} // namespace perideal
