#pragma once

#include "kernels/bond.h"

namespace perideal
{
/// A bound on the stretch of all bonds in a box that visits the points but not the bonds.
///
/// Write u = Cx + w for any matrix C. Then |ξ + u_q − u_p| ≤ ‖I + C‖ r + |w_q − w_p|. The bound
/// follows no path from p to q, so holes and notches do not disturb it, and it is best for the long
/// bonds, which are the many.
struct AffineBound
{
  /// At least ‖I + C‖ − 1.
  double stretch;
  /// At least |w_q − w_p|.
  double deviation;

  /// Of a bond of this length, or a greater one.
  double stretch_of(double length) const { return stretch + deviation / length; }
};

/// Fits C to the cells of the window `u` in `box` that are not NaN.
AffineBound fit_affine_bound(const WindowLayout &layout, const Box &box, const double *u,
                             double spacing);
} // namespace perideal
