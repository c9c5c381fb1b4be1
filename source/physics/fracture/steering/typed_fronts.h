#pragma once

#include "model/body.h"

namespace perideal
{
/// The tips of the typed cracks in 2D, and their edges in 3D. Places are those of in_cells().
class TypedFronts
{
public:
  TypedFronts(const Body &body, const std::vector<Crack> &cracks);

  /// Moves a `place` of a crack towards the root of the nearest front, if that is within a horizon
  /// of the `middle` of one of a tile's bonds: the nearer it is, the more. The root lies just
  /// behind the front. A bond that passed between the typed crack and the grown one would stay as a
  /// strut.
  Position drawn_to_root(const Tile &tile, const Position &middle, const Position &place) const;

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

  /// The horizon in cells, and for each tile the edges that may be that near one of its bonds.
  double radius_;
  std::vector<std::vector<Edge>> tiles_;
};
} // namespace perideal
