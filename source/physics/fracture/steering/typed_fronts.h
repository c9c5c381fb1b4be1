#pragma once

#include "model/body.h"

namespace perideal
{
/// The tips of the typed cracks in 2D, and their edges in 3D. Places are those of in_cells().
class TypedFronts
{
public:
  /// It keeps for each tile those that are within `reach` of the middle of any of its bonds.
  TypedFronts(const Body &body, const std::vector<Crack> &cracks, double reach);

  /// Where a crack that grows from the nearest of those starts, if the tile has any. That is just
  /// behind the front: a bond that passed between the two cracks would stay as a strut.
  std::optional<Position> root_near(const Tile &tile, const Position &place) const;

private:
  /// In 2D its two ends are the same.
  struct Edge
  {
    Position from;
    Position to;
    /// The unit vector that leads from it into the crack.
    Position inward;

    Position nearest_to(const Position &place) const;
  };

  static std::vector<Edge> edges_of(const Crack &crack, const Grid &grid);

  std::vector<std::vector<Edge>> tiles_;
};
} // namespace perideal
