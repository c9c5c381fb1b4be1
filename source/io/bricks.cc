#include "io/bricks.h"

#include <deque>

namespace perideal
{
namespace
{
constexpr std::int64_t points_in_chunk = 16384;

/// Covers the body in a box with cubes, each as large as it can be.
std::vector<Brick> bricks_in(const PointSet &points, const Box &box)
{
  const int dim = points.dim();
  Mask left = points.mask(box);
  const auto fits = [&](const Brick &brick) {
    bool all = box.intersection(brick.cells(dim)).size() == brick.cells(dim).size();
    for_each_row(all ? brick.cells(dim) : Box{}, [&](const Cell &first) {
      const std::uint8_t *const row = &left.body[box.index(first)];
      all = all && std::find(row, row + brick.side, 0) == row + brick.side;
    });
    return all;
  };
  std::vector<Brick> bricks;
  for_each_cell(box, [&](const Cell &cell) {
    if (!left(cell))
      return;
    Brick brick{cell, 1};
    while (brick.side < 16 && fits({cell, brick.side + 1}))
      ++brick.side;
    for_each_row(brick.cells(dim), [&](const Cell &first) {
      std::fill_n(&left.body[box.index(first)], brick.side, 0);
    });
    bricks.push_back(brick);
  });
  return bricks;
}

/// For each corner of the cells in a box, the sum of a value over the points around it.
class CornerSums
{
public:
  template <typename Value>
  CornerSums(const PointSet &points, const Box &cells, const Value &value)
      : box_(cells.grown(diagonal_step(points.dim()))), sums_(box_.size())
  {
    points.for_each_tile_meeting(box_, [&](const Tile &tile) {
      tile.for_each_run(box_, [&](const Cell &cell, std::uint32_t point, int length) {
        double *const row = &sums_[box_.index(cell)];
        for (int i = 0; i < length; ++i)
          row[i] = value(tile, point + i);
      });
    });
    for (int a = 0; a < points.dim(); ++a) {
      const std::size_t stride = box_.index(box_.lower + step_along(a));
      for (std::size_t i = sums_.size(); i-- > stride;)
        sums_[i] += sums_[i - stride];
    }
  }

  /// The sums at a row of corners along x, starting at `corner`.
  const double *from(const Cell &corner) const { return &sums_[box_.index(corner)]; }

private:
  Box box_;
  std::vector<double> sums_;
};

/// Appends the mean value at each corner. If `sums` is null it appends zeros, for a column that the
/// field lacks, such as z in 2D.
void append_means(const Box &corners, const CornerSums *sums, const CornerSums &counts,
                  std::vector<float> &means)
{
  if (sums == nullptr) {
    means.resize(means.size() + volume(corners.shape()));
    return;
  }
  for_each_row(corners, [&](const Cell &first) {
    const double *const sum = sums->from(first);
    const double *const count = counts.from(first);
    for (int i = 0; i < corners.shape()[0]; ++i)
      means.push_back(static_cast<float>(sum[i] / count[i]));
  });
}
} // namespace

std::vector<Brick> Chunk::bricks() const
{
  std::vector<Brick> all;
  for (const Box &part : parts_)
    for (const Brick &brick : bricks_in(*points_, part))
      all.push_back(brick);
  return all;
}

void Chunk::for_each_brick(
    const std::vector<NamedField> &fields,
    const std::function<void(const Brick &, const std::vector<float> &)> &action) const
{
  for (const Box &part : parts_) {
    const CornerSums counts(*points_, part, [](const Tile &, std::uint32_t) { return 1.; });
    std::deque<CornerSums> components;
    std::vector<const CornerSums *> columns;
    for (const NamedField &named : fields) {
      const std::size_t first = components.size();
      for (int c = 0; c < named.components(); ++c)
        components.emplace_back(*points_, part, [&](const Tile &tile, std::uint32_t point) {
          return named.value(tile, c, point);
        });
      for (const int c : named.file_columns())
        columns.push_back(c < 0 ? nullptr : &components[first + c]);
    }
    std::vector<float> means;
    for (const Brick &brick : bricks_in(*points_, part)) {
      means.clear();
      for (const CornerSums *sums : columns)
        append_means(brick.corners(points_->dim()), sums, counts, means);
      action(brick, means);
    }
  }
}

std::vector<Chunk> chunks_of(const PointSet &points)
{
  std::vector<Chunk> chunks;
  std::vector<Box> parts;
  std::int64_t size = 0;
  for (const Tile &tile : points.tiles())
    for_each_part(
        tile.box(), points.dim() == 2 ? Cell{128, 128, 1} : Cell{32, 16, 16}, [&](const Box &box) {
          const std::int64_t before = size;
          tile.for_each_run(box, [&](const Cell &, std::uint32_t, int length) { size += length; });
          if (size > before)
            parts.push_back(box);
          if (size >= points_in_chunk) {
            chunks.emplace_back(points, std::exchange(parts, {}));
            size = 0;
          }
        });
  if (!parts.empty())
    chunks.emplace_back(points, std::move(parts));
  return chunks;
}

Position corner_position(const Grid &grid, const Cell &corner)
{
  return grid.lower_corner + grid.spacing * corner;
}
} // namespace perideal
