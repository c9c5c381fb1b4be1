#pragma once

#include "kernels/point_blocks.h"
#include "physics/bonds/toeplitz_part.h"

namespace perideal
{
/// Dᵉ: a block on each point whose family is cut by the surface. Â pulls such a point towards its
/// missing neighbours as if they were held at rest, and Dᵉ takes that back.
///
/// A translation must give no force, so column b of the blocks is −Â(χ e_b). That takes d products
/// on the tiles at the surface, and no visit to any bond.
///
/// The listed deviations of a surface correction belong here too.
class SurfacePart
{
public:
  SurfacePart(const Summation &summation, const ToeplitzPart &toeplitz);

  /// f += Dᵉ u on a tile's windows.
  void add(const Tile &tile, const double *u, double *f) const;

private:
  const Summation &summation_;
  std::vector<PointBlocks> blocks_;
  ListSum deviations_;
};
} // namespace perideal
