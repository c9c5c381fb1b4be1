#pragma once

#include "grid/point_set.h"
#include "kernels/bond_list.h"

#include <mutex>

namespace perideal
{
/// A list of weighted bonds for some segments. Segments with the same surroundings, such as those
/// of one layer of a plate, share one list.
class WeightLists
{
public:
  using List = std::vector<WeightedBonds>;
  /// The weights of each member of the family at the points of a segment.
  using Dense = std::vector<LaneValues>;

  WeightLists(const PointSet &points, std::size_t family_size)
      : family_size_(family_size), tiles_(points.tiles().size())
  {
    share({});
  }

  /// Makes a tile's lists. `weigh(segment, weights)` gets zeros, and returns false if it leaves
  /// them. Several threads may call this at once, but none may read meanwhile.
  void add(const Tile &tile, const std::function<bool(std::size_t, Dense &)> &weigh);

  /// Frees what only add() needs.
  void seal() { pattern_numbers_ = {}; }

  /// Sorted by bond, and without those whose weights are all zero.
  const List &of(const Tile &tile, std::size_t segment) const
  {
    return list(number(tile, segment));
  }

  /// The lists that differ are numbered. The first is empty.
  std::uint32_t size() const { return static_cast<std::uint32_t>(lists_.size()); }
  const List &list(std::uint32_t number) const { return *lists_[number]; }
  std::uint32_t number(const Tile &tile, std::size_t segment) const
  {
    const std::vector<std::uint32_t> &numbers = tiles_[tile.index].numbers;
    return numbers.empty() ? 0 : numbers[segment];
  }

  const LaneValues *patterns() const { return patterns_.data(); }

  double weight(const Tile &tile, const Cell &cell, std::uint32_t bond) const;

  /// The length of all lists of a tile, and how many of them differ.
  std::size_t n_entries(const Tile &tile) const { return tiles_[tile.index].n_entries; }
  std::size_t n_distinct(const Tile &tile) const;

  /// On this rank.
  double bytes() const;

private:
  struct TileLists
  {
    std::vector<std::uint32_t> numbers;
    std::size_t n_entries = 0;
  };

  /// Returns the number of the list, and its length.
  std::pair<std::uint32_t, std::size_t> share(const Dense &weights);

  std::size_t family_size_;
  std::vector<TileLists> tiles_;
  std::map<List, std::uint32_t> list_numbers_;
  std::vector<const List *> lists_;
  std::vector<LaneValues> patterns_;
  std::map<std::array<double, segment_length>, std::uint32_t> pattern_numbers_;
  std::mutex mutex_;
};
} // namespace perideal
