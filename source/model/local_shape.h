#pragma once

#include "model/facet.h"

#include <functional>
#include <optional>

namespace perideal
{
/// A tangent plane of the undeformed body's surface near a point. Lengths are in cells.
struct SurfacePlane
{
  /// The outward unit normal.
  Position normal;
  /// How far the point lies below the plane.
  double depth;
  /// The mean of the surface's curvatures. It is positive where the body is convex.
  double curvature = 0;
};

/// Measures the surface near a point by bisection, from a test of which places are in the body.
/// Places count in cells from that point, which is in the body.
class LocalShape
{
public:
  LocalShape(int dim, std::function<bool(const Position &)> holds)
      : dim_(dim), holds_(std::move(holds))
  {
  }

  /// Where a straight path from inside first leaves the body, if it does.
  std::optional<Position> exit_of(const Position &from, const Position &path) const;
  /// The tangent plane at that place, unless the surface is too ragged there to have one.
  std::optional<SurfacePlane> plane_across(const Position &from, const Position &path) const;
  /// The plane of the face through which a path from the point to an adjacent cell leaves the body.
  /// It touches that face where the face is nearest to the point.
  std::optional<SurfacePlane> face_towards(const Cell &step) const;
  /// The planes of the other faces that meet a face within about a cell of the point.
  std::vector<SurfacePlane> faces_beside(const SurfacePlane &face) const;

private:
  /// The unit vectors that are square to a direction and to each other: one in 2D, and two in 3D.
  std::vector<Position> tangents_of(const Position &direction) const;
  /// Whether the surface is the face of the point's cell that lies towards an adjacent one.
  bool is_face_of_cell(const Position &step) const;
  /// The plane at a place of the surface, from the chords between the places of the surface that
  /// lie about `radius` from it. The unit vector `outward` leads out of the body there.
  std::optional<SurfacePlane> plane_at(const Position &place, const Position &outward,
                                       double radius) const;

  int dim_;
  std::function<bool(const Position &)> holds_;
};

/// Whether two unit normals belong to one smooth face. They are then less than 25° apart.
inline bool are_of_one_face(const Position &a, const Position &b)
{
  return dot(a, b) > 0.9;
}
} // namespace perideal
