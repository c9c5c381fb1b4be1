#pragma once

#include <perideal/base/function.h>

#include <cstdint>
#include <memory>

#include <array>
#include <vector>

namespace perideal
{
/// A box of cubic cells. The points are the centres of the cells.
struct Grid
{
  int dimension = 2;
  Position lower_corner{};
  double spacing = 1;
  /// The number of cells along each axis. In 2D the last is 1.
  std::array<int, 3> points{1, 1, 1};
  /// Scales the totals of a 2D body: forces, energies and masses.
  double thickness = 1;
};

class GeometrySource;

/// A face of a grid, by its outward normal: an axis (0 for x), and a sign of +1 or −1.
struct GridFace
{
  int axis = 0;
  int sign = -1;
};

/// The part of a grid that is body.
struct Geometry
{
  /// The body is where this is not 0.
  Function region = 1;
  /// If there is a source, the body is the part of it that lies in the region.
  std::shared_ptr<const GeometrySource> source{};
  /// Whether a bond that passes through empty space is left out.
  bool cut_bonds_across_gaps = true;
  /// The faces of the grid that are mirrors. The body goes on beyond them as its mirror image, and
  /// all totals are those of the part on the grid.
  std::vector<GridFace> symmetry{};
};
} // namespace perideal
