#pragma once

#include "model/crack_planes.h"
#include "model/true_shape.h"

namespace perideal
{
/// What is known of a body's surfaces between its points.
struct KnownSurfaces
{
  /// The surfaces that it has had from the start.
  std::shared_ptr<const TrueShape> shape;
  const CrackPlanes &grown;

  /// The plane of the grown crack beside a point, if it remembers one.
  std::optional<SurfacePlane> crack_beside(const Tile &tile, const Cell &cell) const
  {
    const std::optional<CrackPlane> plane = grown.beside(tile, tile.point_at(cell));
    if (!plane || !std::isfinite(norm(plane->normal)))
      return std::nullopt;
    return SurfacePlane{-1. * plane->normal, plane->height_of(1. * cell)};
  }
};
} // namespace perideal
