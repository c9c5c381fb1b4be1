#pragma once

#include "model/body.h"

namespace perideal
{
/// The points of a tile in groups, which are numbered from 0.
struct Groups
{
  std::vector<std::uint32_t> of_point;
  std::uint32_t count = 0;
};

/// Cuts a tile into boxes of `side` cells, but for the last on each axis, and those into the groups
/// of one material that the sound bonds between adjacent cells hold together.
Groups connected_groups(const Body &body, const Tile &tile, int side);

/// The pieces into which a body falls: no intact bond leads from one to another.
class Pieces
{
public:
  /// Finds the pieces. All ranks must call it.
  explicit Pieces(const Body &body);

  /// Takes all pieces as one.
  void join_all()
  {
    std::fill(pieces_.begin(), pieces_.end(), 0);
    size_ = 1;
  }

  std::size_t size() const { return size_; }
  std::size_t of(const Tile &tile, std::uint32_t point) const
  {
    return pieces_[group_of(tile, point)];
  }

  /// For each piece, `count` sums over its points, with the same bits on any number of ranks.
  /// `add(tile, cell, point, terms)` adds a point's share.
  template <typename Add>
  std::vector<double> sum(std::size_t count, const Add &add) const
  {
    return sum_runs(count, [&](const Tile &tile, const Cell &cell, std::uint32_t first, int length,
                               double *terms) {
      for (int i = 0; i < length; ++i)
        add(tile, cell + Cell{i, 0, 0}, first + i, terms);
    });
  }

  /// Calls `action(first cell, first point, length)` for runs of a tile, each within one piece.
  template <typename Action>
  void for_each_run(const Tile &tile, const Action &action) const
  {
    const std::vector<std::uint32_t> &groups = groups_[tile.index].of_point;
    tile.for_each_run(tile.box(), [&](const Cell &cell, std::uint32_t first, int length) {
      for (int begin = 0, end = 0; begin < length; begin = end) {
        end = groups.empty() ? length : begin + 1;
        while (end < length && groups[first + end] == groups[first + begin])
          ++end;
        action(cell + Cell{begin, 0, 0}, first + begin, end - begin);
      }
    });
  }

  /// Like sum(), with `add(tile, first cell, first point, length, terms)` for those runs.
  template <typename Add>
  std::vector<double> sum_runs(std::size_t count, const Add &add) const
  {
    std::vector<double> terms(count * pieces_.size());
    points_.for_each_tile([&](const Tile &tile) {
      for_each_run(tile, [&](const Cell &cell, std::uint32_t first, int length) {
        add(tile, cell, first, length, &terms[count * group_of(tile, first)]);
      });
    });
    return sum_groups(count, std::move(terms));
  }

private:
  std::size_t group_of(const Tile &tile, std::uint32_t point) const
  {
    const Groups &groups = groups_[tile.index];
    return first_groups_[tile.grid_index] + (groups.count > 1 ? groups.of_point[point] : 0);
  }

  /// Joins the pieces between which one of the first `members` of the family is intact.
  void join(const Body &body, std::size_t members);
  std::vector<double> sum_groups(std::size_t count, std::vector<double> terms) const;

  const PointSet &points_;
  std::vector<Groups> groups_;
  /// For each tile of the grid, the number of groups in those before it.
  std::vector<std::int64_t> first_groups_;
  /// The piece of each group of all ranks.
  std::vector<std::size_t> pieces_;
  std::size_t size_ = 0;
};
} // namespace perideal
