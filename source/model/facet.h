#pragma once

#include "base/lattice.h"

#include <vector>

namespace perideal
{
struct HalfSpace
{
  Position origin;
  /// The unit vector that points into it.
  Position normal;

  double height(const Position &x) const { return dot(x - origin, normal); }
  bool holds(const Position &x) const { return height(x) >= -geometric_tolerance; }
};

/// A flat piece of a surface: a line segment in 2D, or a convex polygon in 3D. It is the part of
/// the plane that bounds `above` which lies within all `borders`. Places are those of in_cells().
struct Facet
{
  HalfSpace above;
  std::vector<HalfSpace> borders;

  bool is_within(double distance, const Position &x) const;
  /// Whether it passes between two places. A place on it counts as above it.
  bool cuts(Position a, Position b) const;
};

/// The facet between two different places in 2D.
Facet segment_facet(const Position &from, const Position &to);

/// The facet of a convex polygon whose vertices turn anticlockwise about a unit normal.
Facet polygon_facet(const std::vector<Position> &vertices, const Position &normal);
} // namespace perideal
