#pragma once

#include "physics/cracks/crack_surface.h"

namespace perideal
{
/// Where a crack in 2D ends. Lengths are in cells, and places are those of in_cells().
struct CrackTip
{
  Position place;
  /// The unit vector along which the crack has last run.
  Position direction;
  /// The length of the path from the typed tip.
  double growth;
};

/// Follows a typed crack from its last vertex, through the elements of the cracks that have
/// grown. Its tip is the one that the longest path leads to, so where the crack forks it takes the
/// branch that is ahead.
///
/// Only the elements near the tip are searched. The search starts from a base, which trails a few
/// horizons behind the tip, and moves that base on. All ranks must call it.
CrackTip find_tip(const CrackSurface &surface, CrackTip &base);
} // namespace perideal
