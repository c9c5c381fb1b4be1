#pragma once

#include "base/communicator.h"
#include "base/threads.h"
#include "grid/mirrors.h"
#include "grid/tile.h"
#include "kernels/copies.h"

#include <map>
#include <optional>

namespace perideal
{
/// The body's mask χ on a box of cells: 1 in the cells that are body, and 0 in the others.
struct Mask
{
  Box box;
  std::vector<std::uint8_t> body;

  /// Whether a cell is body. It must lie in the box.
  bool operator()(const Cell &cell) const { return body[box.index(cell)] != 0; }
};

/// The points of a body as one rank sees them, and their numbering.
///
/// The grid is cut into tiles, and each tile that holds points is owned by one rank. A rank's halo
/// is the points of other ranks within reach of its tiles' windows. Its known points and tiles are
/// the owned ones, followed by those of the halo. The halo ends with the images of known points
/// that lie within reach beyond the mirrors, so code that works on several ranks sees a whole body
/// there.
class PointSet
{
public:
  /// Points of another rank that are consecutive both in that rank's numbering, from `first` on,
  /// and in this rank's halo.
  struct HaloRange
  {
    int owner;
    std::size_t first;
    std::size_t size;
  };

  /// A tile of the halo that is the mirror image of a part of another known tile.
  struct Image
  {
    /// The indices of the two among the known tiles.
    std::size_t tile;
    std::size_t original;
    Reflection reflection;
    /// For each of its points, the number of the original in its tile.
    std::vector<std::uint32_t> points;
  };

  /// `reach` is the depth of the halo along each axis.
  PointSet(const Grid &grid, const Geometry &geometry, const Cell &tile_shape, const Cell &reach,
           const Communicator &communicator);

  const Grid &grid() const { return grid_; }
  int dim() const { return grid_.dimension; }
  const Mirrors &mirrors() const { return mirrors_; }
  /// The cells that may hold a known point: the grid, and what bonds reach beyond its mirrors.
  const Box &extent() const { return extent_; }
  const WindowLayout &layout() const { return layout_; }
  const Communicator &communicator() const { return communicator_; }

  std::int64_t n_points() const { return rank_starts_.back(); }
  std::size_t n_owned_points() const { return n_owned_points_; }
  /// The number of owned points and halo points together.
  std::size_t n_known_points() const { return n_known_points_; }
  /// The global number of each rank's first point, followed by the number of all points.
  const std::vector<std::int64_t> &rank_starts() const { return rank_starts_; }
  const std::vector<HaloRange> &halo_ranges() const { return halo_ranges_; }

  /// The tiles that this rank owns. None is empty.
  const std::vector<Tile> &tiles() const { return tiles_; }
  const std::vector<Tile> &halo_tiles() const { return halo_tiles_; }
  const std::vector<Image> &images() const { return images_; }
  /// The number of tiles in the whole grid, the empty ones included.
  std::size_t n_grid_tiles() const { return tile_grid_.size(); }
  std::size_t n_known_tiles() const { return tiles_.size() + halo_tiles_.size(); }
  const Tile &known_tile(std::size_t index) const
  {
    return index < tiles_.size() ? tiles_[index] : halo_tiles_[index - tiles_.size()];
  }
  bool owns(const Tile &tile) const { return tile.index < tiles_.size(); }
  /// Whether bonds lead from an owned tile to another rank, or through a mirror.
  bool needs_halo(const Tile &tile) const { return needs_halo_[tile.index]; }

  /// Calls `action(tile)` for the known tiles that may meet a box.
  template <typename Action>
  void for_each_tile_meeting(const Box &box, const Action &action) const
  {
    for (std::size_t r = 0; r < known_.size(); ++r)
      for_each_place(mirrors_.reflections()[r](box), [&](std::size_t id) {
        if (const int index = known_[r][id]; index >= 0)
          action(known_tile(index));
      });
  }

  /// The owned tile in which a cell of the grid lies, if any.
  const Tile *owned_tile_at(const Cell &cell) const;

  /// Runs `action(tile)` for all owned tiles, on all threads.
  void for_each_tile(const std::function<void(const Tile &)> &action,
                     Order order = Order::forward) const;

  /// Sums over all tiles of all ranks, with the same bits on any number of threads and ranks.
  /// `add(tile, terms)` adds a tile's share to `count` terms.
  std::vector<double> sum(std::size_t count,
                          const std::function<void(const Tile &, double *)> &add) const;

  /// The cells in the window of a tile: a box of the full tile shape, even where the grid ends
  /// sooner, with the halo around it.
  Box window_of(const Tile &tile) const
  {
    return Box{tile.box().lower, tile.box().lower + layout_.shape}.grown(layout_.reach);
  }

  /// Calls `action(box)` for boxes that together make up the body inside `region`. Like covers()
  /// and mask(), it knows the body's shape only up to two horizons from this rank's points.
  void for_each_solid_box(const Box &region, const std::function<void(const Box &)> &action) const;

  /// Whether all cells of a box are body.
  bool covers(const Box &box) const;

  Mask mask(const Box &box) const;

  /// The place in a scalar field of the point in a cell, which must be a known point.
  std::size_t point_at(const Cell &cell) const;

  /// Calls `action(cell, its place in a scalar field)` for all known points, in the order of those
  /// places. An image gives the cell of its original.
  template <typename Action>
  void for_each_known_point(const Action &action) const
  {
    for (std::size_t index = 0; index < n_known_tiles(); ++index) {
      const Tile &tile = known_tile(index);
      const Reflection onto_grid = Reflection::onto(grid_, tile.box().lower);
      tile.for_each_point([&](const Cell &cell, std::uint32_t point) {
        action(onto_grid(cell), tile.offset(1, 0) + point);
      });
    }
  }

  /// Calls `action` with the copies that take a field's values inside `box` to a window whose
  /// origin is the cell `corner`.
  void for_each_copy(int components, const Box &box, const Cell &corner,
                     const std::function<void(const BoxCopy &)> &action) const;
  /// Does the same for the values of one known tile.
  void for_each_copy_from(const Tile &tile, int components, const Box &box, const Cell &corner,
                          const std::function<void(const BoxCopy &)> &action) const;

  /// Gives `value` at least to those cells inside `box` of such a window that the copies leave out.
  template <typename Number>
  void fill_off_body(int components, const Box &box, const Cell &corner, Number value,
                     Number *window) const;

  /// Copies a field's values inside `box` to a window whose origin is the cell `corner`. Cells that
  /// are not body get the value `elsewhere`.
  void gather(const double *field, int components, const Box &box, const Cell &corner,
              double elsewhere, double *window) const;

  /// Copies a field's values to the whole window of a tile. Cells that are not body get the value
  /// `elsewhere`.
  void gather(const Tile &tile, const double *field, int components, double elsewhere,
              double *window) const
  {
    gather(field, components, window_of(tile), tile.box().lower, elsewhere, window);
  }

  /// Sets the window of a tile to χ.
  void gather_mask(const Tile &tile, double *window) const;

  /// Copies a tile's values from its window to an array that holds them component by component,
  /// `stride` apart.
  void compact(const Tile &tile, const double *window, int components, double *values,
               std::size_t stride) const;

private:
  /// Calls `action(index in the grid)` for the tiles of the grid that meet a box.
  template <typename Action>
  void for_each_place(const Box &box, const Action &action) const
  {
    for_each_cell(cells_of(grid_).parts_meeting(box, layout_.shape),
                  [&](const Cell &place) { action(tile_grid_.index(place)); });
  }

  /// Whether known tiles cover all of a box that lies in extent().
  bool has_tiles_throughout(const Box &box) const;

  /// Builds the tile with a given index in the grid, by evaluating the body's region in its cells.
  Tile survey(std::size_t tile, const Function &region) const;
  void add_outline(const std::vector<int> &owners, const Function &region);
  void add_halo_tiles(const std::vector<int> &owners, const std::vector<std::int64_t> &sizes);
  void add_images();

  Grid grid_;
  Mirrors mirrors_;
  Box extent_;
  WindowLayout layout_;
  Communicator communicator_;
  /// The grid of all tiles. Its index() gives a tile's `grid_index`.
  Box tile_grid_;
  /// For each of the mirrors' reflections and each tile of the grid, the index of that image among
  /// the known tiles, or −1 if it is not known.
  std::vector<std::vector<int>> known_;
  std::vector<Tile> tiles_;
  std::vector<Tile> halo_tiles_;
  std::vector<Image> images_;
  /// Other ranks' tiles within two horizons, whole and by their index in the grid. They hold no
  /// values, and only tell the body's shape beyond the halo.
  std::map<std::size_t, Tile> outline_;
  std::vector<bool> needs_halo_;
  std::vector<HaloRange> halo_ranges_;
  std::vector<std::int64_t> rank_starts_;
  std::size_t n_owned_points_ = 0;
  std::size_t n_known_points_ = 0;
};

/// Several sums over the body, to which each tile contributes terms of its own. Threads therefore
/// need no locks, and since the terms are added exactly, the totals do not depend on the partition.
class TileSums
{
public:
  TileSums(const PointSet &points, std::size_t count)
      : communicator_(points.communicator()), count_(count), terms_(count * points.tiles().size())
  {
  }

  double *of(const Tile &tile) { return terms_.data() + tile.index * count_; }

  /// The total of each sum over the tiles of all ranks. All ranks must call it.
  std::vector<double> totals() const;

  /// The totals, with each three consecutive sums taken as a vector.
  std::vector<Position> vector_totals() const;

  /// Adds this rank's terms of one sum to `total`.
  void add_to(ExactSum &total, std::size_t which) const;

private:
  Communicator communicator_;
  std::size_t count_;
  std::vector<double> terms_;
};
} // namespace perideal
