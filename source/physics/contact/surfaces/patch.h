#pragma once

#include "physics/contact/springs/frame.h"

#include <optional>

namespace perideal
{
/// The piece of surface that a point with a missing link stands for.
///
/// In general it is all that lies within half a cell of the point and of the nearer halves of its
/// links. Faces along the grid are then flat and touch when their cells do, and edges are round. A
/// face that is inclined to the grid would be a staircase that cannot slide, so there the patch is
/// a piece of the plane that parts the point's neighbours from the cells beyond the surface.
struct Patch
{
  Cell cell{};
  /// It has none if they give the point no frame.
  Links links{};
  /// The plane's outward normal in the undeformed body. It is zero if no plane fits.
  Position normal{};
  /// How far the point lies below the surface, in cells.
  double depth = 0.5;
  /// The stiffness T of the bonds of a point of its material.
  double stiffness = 0;

  bool has_plane() const { return normal != Position{}; }
  bool is_inclined() const
  {
    return has_plane() && std::count(normal.begin(), normal.end(), 0.) < 2;
  }
};

Patch patch_at(const Neighbourhood &neighbourhood, const Cell &cell);

/// Where a patch is now.
struct Pose
{
  Position displacement{};
  Edges edges{};
  /// The normal of its plane.
  Position normal{};
};

Pose pose_of(const Patch &patch, const Linkage &linkage, const Grid &grid, const double *u);

/// The mirror images of a patch and of a pose.
Patch reflected(Patch patch, const Reflection &reflection);
Pose reflected(const Pose &pose, const Reflection &reflection);

/// A patch in a pose.
struct Posed
{
  const Patch &patch;
  const Pose &pose;
};

/// The vector from the point of `other` to that of `own`.
inline Position arm_between(const Posed &own, const Posed &other, double spacing)
{
  return spacing * (own.patch.cell - other.patch.cell) +
         (own.pose.displacement - other.pose.displacement);
}

/// The space between two patches.
struct Gap
{
  /// It is negative if they overlap.
  double width;
  /// The unit vector along which the first would be pushed.
  Position normal;
  /// Whether it is that to an inclined plane, and so known only to about a third of a cell.
  bool is_rough = false;
};

/// Returns none if the two patches do not face each other.
std::optional<Gap> gap_between(const Posed &own, const Posed &other, double spacing);
} // namespace perideal
