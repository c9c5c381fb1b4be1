#pragma once

#include "physics/contact/crack_faces.h"

namespace perideal
{
/// A point of a tile with the points that it may soon touch, in the order of their cells.
struct NearPoint
{
  std::uint32_t point;
  std::vector<Cell> partners;
};

/// Finds the pairs of surface points that lie near each other in the deformed body, and that
/// neither a sound bond nor a crack face keeps apart. It sorts the points into bins, so its time
/// grows with the surface, wherever the pieces are. All ranks must make each call.
class PairSearch
{
public:
  /// The distance in cells up to which it finds pairs.
  static constexpr double reach = 2.5;
  /// How many cells two points may come closer before a pair that it has left out can touch.
  static constexpr double margin = 1;

  PairSearch(const Body &body, const CrackFaces &faces) : body_(body), faces_(faces) {}

  /// For each tile, the points that have partners, in the order of their numbers.
  std::vector<std::vector<NearPoint>> find(const Vector &u);

private:
  struct Spot
  {
    /// The position in cells.
    Position position;
    Cell cell;
    bool is_retired;
  };

  /// The points of a tile that lack a link.
  std::vector<Spot> spots_of(const Tile &tile, const Vector &u);
  bool may_touch(const Tile &tile, const Spot &own, const Spot &other) const;

  const Body &body_;
  const CrackFaces &faces_;
  /// For each tile, the points that lacked a link at the first search.
  std::vector<std::optional<std::vector<std::pair<std::uint32_t, Cell>>>> first_spots_{
      body_.points().tiles().size()};
};
} // namespace perideal
