#pragma once

#include "model/neighbourhood.h"

namespace perideal
{
/// Whether a bond that has this share of its stiffness left is as good as cut by a crack.
inline bool is_parted(double share)
{
  return share <= 0.2;
}

/// The number of bonds to adjacent cells, with which the family starts.
std::size_t n_links(const Body &body);

/// Tells whether something parts the point in a cell from the adjacent one at a step.
using Barrier = std::function<bool(const Cell &cell, const Cell &step)>;

/// The points of a tile in groups, which are numbered from 0.
struct Groups
{
  std::vector<std::uint32_t> of_point;
  std::uint32_t count = 0;
};

/// Cuts a tile into boxes of `side` cells, but for the last on each axis, and those into the groups
/// of one material that the sound bonds between adjacent cells hold together. A barrier may
/// part only points that have lost bonds.
Groups connected_groups(const Body &body, const Tile &tile, int side, const Barrier &barrier = {});

/// The pieces into which a body falls: no intact bond leads from one to another.
class Pieces
{
public:
  /// Finds the pieces. All ranks must call it.
  explicit Pieces(const Body &body);
  /// Finds smaller pieces: those that links hold together which have not parted, and do not pass
  /// the barrier.
  Pieces(const Body &body, const Barrier &barrier);

  /// Calls `action(tile, neighbour, piece of the near end, piece of the far end)` for the first
  /// `members` of the family where they lead from one piece to another, broken or not, from the end
  /// in the piece with the higher number. It runs on all threads, and all ranks must call it.
  using BondAction = std::function<void(const Tile &, const Neighbour &, std::size_t, std::size_t)>;
  void for_each_bond_between(const Body &body, std::size_t members, const BondAction &action) const;
  /// Gives each piece a new number, and takes those with the same as one.
  void renumber(const std::vector<std::size_t> &numbers);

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

  /// Makes a piece of each group of each tile.
  void find_groups(const Body &body, const Barrier &barrier);
  /// Joins the pieces between which one of the first `members` of the family holds.
  void join(const Body &body, std::size_t members,
            const std::function<bool(const Tile &, const Neighbour &)> &holds);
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
