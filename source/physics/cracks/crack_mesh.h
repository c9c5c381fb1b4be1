#pragma once

#include "physics/cracks/crack_surface.h"

namespace perideal
{
/// Faces of cracks, joined at their corners and smoothed: lines in 2D, and quadrilaterals in 3D.
struct CrackMesh
{
  CrackMesh(const Grid &grid, std::vector<CrackElement> rough_elements);

  std::vector<CrackElement> elements;
  /// The places of the corners, in cells.
  std::vector<Position> nodes;
  /// The nodes of each element, in their order around it.
  std::vector<std::int64_t> corners;
  std::size_t corners_per_element;
};
} // namespace perideal
