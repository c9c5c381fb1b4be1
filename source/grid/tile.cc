#include "grid/tile.h"

namespace perideal
{
Tile::Tile(const Box &box, const std::function<bool(const Cell &)> &is_body)
    : box_(box), segments_{{}, divide_up(box.shape(), Cell{segment_length, 1, 1})},
      lanes_(segments_.size())
{
  for_each_row(box, [&](Cell cell) {
    row_starts_.push_back(static_cast<std::uint32_t>(runs_.size()));
    const std::size_t first_segment = segment_of(cell);
    bool in_run = false;
    for (std::uint16_t column = 0; cell[0] < box.upper[0]; ++column, ++cell[0]) {
      const bool body = is_body(cell);
      if (body && !in_run)
        runs_.push_back({size_, column, 0});
      if (body) {
        ++runs_.back().length;
        ++size_;
        lanes_[first_segment + column / segment_length] |= lane_bit(column % segment_length);
      }
      if (!body)
        gaps_ = gaps_.hull(Box::around(cell));
      in_run = body;
    }
  });
  row_starts_.push_back(static_cast<std::uint32_t>(runs_.size()));
  if (!full())
    find_like_rows();
}

void Tile::find_like_rows()
{
  const auto runs_of = [&](std::size_t row) { return runs_.begin() + row_starts_[row]; };
  const auto are_alike = [](const PointRun &a, const PointRun &b) {
    return a.column == b.column && a.length == b.length;
  };
  like_rows_.resize(row_starts_.size() - 1, {0, 1});
  for (std::size_t row = like_rows_.size(); row-- > 0;) {
    std::for_each(runs_of(row), runs_of(row + 1),
                  [&](const PointRun &run) { like_rows_[row].n_points += run.length; });
    if ((row + 1) % box_.shape()[1] != 0 &&
        std::equal(runs_of(row), runs_of(row + 1), runs_of(row + 1), runs_of(row + 2), are_alike))
      like_rows_[row].count += like_rows_[row + 1].count;
  }
}

Cell Tile::cell_of(std::uint32_t point) const
{
  const auto run = std::partition_point(runs_.begin(), runs_.end(), [&](const PointRun &candidate) {
    return candidate.first + candidate.length <= point;
  });
  const auto row = std::upper_bound(row_starts_.begin(), row_starts_.end(), run - runs_.begin()) -
                   row_starts_.begin() - 1;
  return box_.cell(row * box_.shape()[0] + run->column + (point - run->first));
}

std::uint32_t Tile::point_at(const Cell &cell) const
{
  if (full())
    return static_cast<std::uint32_t>(box_.index(cell));
  std::uint32_t found = 0;
  for_each_run_of_row(cell, Box::around(cell),
                      [&](const Cell &, std::uint32_t point, int) { found = point; });
  return found;
}

std::size_t Tile::segment_of(const Cell &cell) const
{
  const Cell local = cell - box_.lower;
  return segments_.index({local[0] / segment_length, local[1], local[2]});
}

Cell Tile::first_cell_of(std::size_t segment) const
{
  // Divisions of 32 bits are the faster ones.
  const auto number = static_cast<int>(segment);
  const int row = number / segments_.upper[0];
  return box_.lower + Cell{number % segments_.upper[0] * segment_length, row % segments_.upper[1],
                           row / segments_.upper[1]};
}
} // namespace perideal
