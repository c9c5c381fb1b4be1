#pragma once

#include "grid/field_ranges.h"
#include "physics/contact/surfaces/bins.h"
#include "physics/contact/surfaces/crack_faces.h"

namespace perideal
{
/// A point of a tile with the points that it may soon touch. Those are given by
/// Mirrors::index_of() their cells, in rising order.
struct NearPoint
{
  std::uint32_t point;
  std::vector<std::size_t> partners;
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

  PairSearch(const Neighbourhoods &neighbourhoods, const Body &body, const CrackFaces &faces)
      : neighbourhoods_(neighbourhoods), body_(body), faces_(faces),
        surfaces_(body.points().tiles().size())
  {
  }

  /// For each tile, the points that have partners, in the order of their numbers.
  std::vector<std::vector<NearPoint>> find(const Vector &u);

private:
  /// A surface point in the deformed body.
  struct Spot
  {
    /// The position in cells.
    Position position;
    Cell cell;
    /// The point's number in its tile.
    std::uint32_t point;
    bool is_retired;
  };

  /// The spots of all ranks, and for each bucket the box of their displacements in cells.
  struct AllSpots
  {
    AllSpots(const std::vector<Spot> &spots, int dim);

    Bins<Spot> bins;
    std::vector<FieldRanges> moves;
  };

  /// Adds the points of a tile that have lost a link to its surface.
  void extend_surface(const Tile &tile);
  std::vector<Spot> spots_of(const Tile &tile, const Vector &u);
  /// Appends the mirror images of the spots that lie within reach of any.
  void add_images(std::vector<Spot> &spots) const;
  std::vector<std::size_t> partners_of(const Tile &tile, const Spot &own,
                                       const AllSpots &all) const;

  const Neighbourhoods &neighbourhoods_;
  const Body &body_;
  const CrackFaces &faces_;
  /// For each tile, the cells of the points that lack a link, by their numbers.
  std::vector<std::optional<std::vector<std::pair<std::uint32_t, Cell>>>> surfaces_;
};
} // namespace perideal
