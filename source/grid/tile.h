#pragma once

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

  /// The least box that holds the cells which are no body.
  const Box &gaps() const { return gaps_; }

  /// Calls `action(first cell, first point, length)` for the runs of points inside `region`.
  template <typename Action>
  void for_each_run(const Box &region, const Action &action) const
  {
    const Box common = box_.intersection(region);
    for_each_row(common, [&](const Cell &row) {
      const std::size_t r = row_index(row);
      for (std::uint32_t i = row_starts_[r]; i < row_starts_[r + 1]; ++i) {
        const int start = box_.lower[0] + runs_[i].column;
        const int begin = std::max(start, common.lower[0]);
        const int end = std::min(start + runs_[i].length, common.upper[0]);
        if (begin < end)
          action(Cell{begin, row[1], row[2]}, runs_[i].first + (begin - start), end - begin);
      }
    });
  }

  /// Calls `action(box, its first point)` for boxes that make up the body inside `region`: one if
  /// the tile is full, and else the runs.
  template <typename Action>
  void for_each_solid_box(const Box &region, const Action &action) const
  {
    if (!full())
      for_each_run(region, [&](const Cell &first, std::uint32_t point, int length) {
        action(Box{first, first + Cell{length, 1, 1}}, point);
      });
    else if (const Box common = box_.intersection(region); !common.empty())
      action(common, static_cast<std::uint32_t>(box_.index(common.lower)));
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

  /// The runs of `rows` rows along y, from the one that holds `cell`.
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

  /// The cells of a segment that are body.
  LaneMask lanes(std::size_t segment) const { return lanes_[segment]; }

  /// Where a component of this tile starts in a vector with `components` of them.
  std::size_t offset(int components, int component) const
  {
    return components * place.section_start + component * place.section_size + place.first;
  }

  /// A rank's vector has a section for its own points, and one for each rank that it has halo
  /// points of. A section is stored component by component. All figures count points.
  struct Place
  {
    std::size_t section_start = 0;
    std::size_t section_size = 0;
    std::size_t first = 0;
  };

  Place place;
  /// Among the tiles that this rank knows; its own come first.
  std::size_t index = 0;
  /// Among all tiles of the grid.
  std::size_t grid_index = 0;
  /// The number of body points in the grid's earlier tiles, whoever owns them.
  std::int64_t points_before = 0;

private:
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
  std::vector<LaneMask> lanes_;
};
} // namespace perideal
