#pragma once

#include "kernels/copies.h"
#include "kernels/lanes.h"

#include <functional>
#include <vector>

namespace perideal
{
/// The body points in a box, numbered row by row. A tile is the unit of transforms, threads and
/// ownership. Of another rank's tile, only the part that reaches into this rank's halo is kept.
class Tile
{
public:
  Tile(const Box &box, const std::function<bool(const Cell &)> &is_body);

  const Box &box() const { return box_; }
  std::uint32_t size() const { return size_; }
  bool full() const { return size_ == box_.size(); }

  /// The smallest box that holds all the tile's cells that are not body.
  const Box &gaps() const { return gaps_; }

  /// Calls `action(first cell, first point, length)` for the runs of points inside `region`.
  template <typename Action>
  void for_each_run(const Box &region, const Action &action) const
  {
    const Box common = box_.intersection(region);
    for_each_row(common, [&](const Cell &row) { for_each_run_of_row(row, common, action); });
  }

  /// Calls `action(box, where its points lie among the tile's)` for boxes that together make up the
  /// body inside `region`. A full tile gives one box. In any other, a box is a run together with
  /// those just like it in the next rows.
  template <typename Action>
  void for_each_solid_box(const Box &region, const Action &action) const
  {
    const Box common = box_.intersection(region);
    if (common.empty())
      return;
    if (full())
      return action(common, Placement{static_cast<std::ptrdiff_t>(box_.index(common.lower)),
                                      box_.shape()[0],
                                      std::ptrdiff_t{box_.shape()[0]} * box_.shape()[1], 0});
    for (Cell row = common.lower; row[2] < common.upper[2]; ++row[2])
      for (row[1] = common.lower[1]; row[1] < common.upper[1];) {
        const LikeRows &like = like_rows_[row_index(row)];
        const int rows = std::min<int>(like.count, common.upper[1] - row[1]);
        for_each_run_of_row(row, common, [&](const Cell &first, std::uint32_t point, int length) {
          action(Box{first, first + Cell{length, rows, 1}}, Placement{point, like.n_points, 0, 0});
        });
        row[1] += rows;
      }
  }

  /// Calls `action(cell, point)` for the points inside `region`.
  template <typename Action>
  void for_each_point(const Box &region, const Action &action) const
  {
    for_each_run(region, [&](Cell cell, std::uint32_t point, int length) {
      for (int i = 0; i < length; ++i, ++cell[0])
        action(cell, point + i);
    });
  }

  template <typename Action>
  void for_each_point(const Action &action) const
  {
    for_each_point(box_, action);
  }

  /// The first run and the number of runs in `rows` consecutive rows along y, starting with the row
  /// that holds `cell`.
  std::pair<const PointRun *, std::size_t> runs_from(const Cell &cell, int rows) const
  {
    const std::size_t r = row_index(cell);
    return {runs_.data() + row_starts_[r], row_starts_[r + rows] - row_starts_[r]};
  }

  Cell cell_of(std::uint32_t point) const;

  /// The number of the point in a cell, which must be body.
  std::uint32_t point_at(const Cell &cell) const;

  std::size_t n_segments() const { return lanes_.size(); }
  std::size_t segment_of(const Cell &cell) const;
  int lane_of(const Cell &cell) const { return (cell[0] - box_.lower[0]) % segment_length; }
  Cell first_cell_of(std::size_t segment) const;
  /// Calls `action(segment, its shift in the tile's window)` for the segments that hold points.
  template <typename Action>
  void for_each_segment(const WindowLayout &layout, const Action &action) const
  {
    std::size_t segment = 0;
    for_each_cell(segments_, [&](const Cell &at) {
      if (lanes_[segment] != 0)
        action(segment, layout.shift({at[0] * segment_length, at[1], at[2]}));
      ++segment;
    });
  }

  /// The shift of a cell in the tile's window.
  std::ptrdiff_t shift_of(const WindowLayout &layout, const Cell &cell) const
  {
    return layout.shift(cell - box_.lower);
  }

  /// The mask of the lanes of a segment whose cells are body.
  LaneMask lanes(std::size_t segment) const { return lanes_[segment]; }

  /// The place at which this tile's values of one component start, in a vector with `components`
  /// values at each point.
  std::size_t offset(int components, int component) const
  {
    return components * place.section_start + component * place.section_size + place.first;
  }

  /// Where a tile's points lie in a rank's vector. The vector has a section for the rank's own
  /// points, and one for each other rank that has points in its halo. A section is stored component
  /// by component, and `first` counts from its start. All three members count points, not values.
  struct Place
  {
    std::size_t section_start = 0;
    std::size_t section_size = 0;
    std::size_t first = 0;
  };

  Place place;
  /// The tile's index among the tiles that this rank knows, of which the owned ones come first.
  std::size_t index = 0;
  /// The tile's index among all tiles of the grid.
  std::size_t grid_index = 0;
  /// The number of body points in the grid's earlier tiles, whoever owns them.
  std::int64_t points_before = 0;

private:
  /// The number of points in a row, and of the rows along y, from it on, that have the same runs.
  struct LikeRows
  {
    std::uint16_t n_points;
    std::uint16_t count;
  };

  void find_like_rows();

  /// Calls the action of for_each_run() for one row of a region.
  template <typename Action>
  void for_each_run_of_row(const Cell &row, const Box &region, const Action &action) const
  {
    const std::size_t r = row_index(row);
    for (std::uint32_t i = row_starts_[r]; i < row_starts_[r + 1]; ++i) {
      const int start = box_.lower[0] + runs_[i].column;
      const int begin = std::max(start, region.lower[0]);
      const int end = std::min(start + runs_[i].length, region.upper[0]);
      if (begin < end)
        action(Cell{begin, row[1], row[2]}, runs_[i].first + (begin - start), end - begin);
    }
  }

  std::size_t row_index(const Cell &cell) const
  {
    return static_cast<std::size_t>(cell[2] - box_.lower[2]) * (box_.upper[1] - box_.lower[1]) +
           (cell[1] - box_.lower[1]);
  }

  Box box_;
  Box segments_;
  Box gaps_;
  std::uint32_t size_ = 0;
  std::vector<PointRun> runs_;
  std::vector<std::uint32_t> row_starts_;
  /// It is empty in a full tile.
  std::vector<LikeRows> like_rows_;
  std::vector<LaneMask> lanes_;
};
} // namespace perideal
