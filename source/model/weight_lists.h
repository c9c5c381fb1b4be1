#pragma once

#include "grid/point_set.h"
#include "kernels/bond_list.h"

#include <mutex>

namespace perideal
{
/// The lists of weighted bonds of a rank's segments, stored without repetition.
///
/// An entry of a list names a member of the family and a pattern: its weights in the lanes of the
/// segment. Equal patterns are stored once, and so are equal lists. Segments with the same
/// surroundings, such as those of one layer of a plate, therefore share one list.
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

  /// Makes the lists of a tile. `weigh(segment, weights)` fills in a segment's weights, which start
  /// as zeros, and returns false if it has set none. Several threads may call add() at once, but
  /// none may read the lists meanwhile.
  void add(const Tile &tile, const std::function<bool(std::size_t, Dense &)> &weigh);

  /// Frees the table that only add() needs. Call it after the last tile has been added.
  void seal() { pattern_numbers_ = {}; }

  /// The list of a segment. It is sorted by bond, and omits bonds whose weights are all zero.
  const List &of(const Tile &tile, std::size_t segment) const
  {
    return list(number(tile, segment));
  }

  /// The number of distinct lists. They are numbered from 0, and list 0 is empty.
  std::uint32_t size() const { return static_cast<std::uint32_t>(lists_.size()); }
  const List &list(std::uint32_t number) const { return *lists_[number]; }
  std::uint32_t number(const Tile &tile, std::size_t segment) const
  {
    const std::vector<std::uint32_t> &numbers = tiles_[tile.index].numbers;
    return numbers.empty() ? 0 : numbers[segment];
  }

  const LaneValues *patterns() const { return patterns_.data(); }
  std::size_t n_patterns() const { return patterns_.size(); }

  double weight(const Tile &tile, const Cell &cell, std::uint32_t bond) const;

  /// The total length of the lists of a tile's segments, with a shared list counted at each use.
  std::size_t n_entries(const Tile &tile) const { return tiles_[tile.index].n_entries; }
  /// The number of distinct lists among a tile's segments.
  std::size_t n_distinct(const Tile &tile) const;

  /// The memory that the lists and patterns take on this rank.
  double bytes() const;

private:
  struct TileLists
  {
    std::vector<std::uint32_t> numbers;
    std::size_t n_entries = 0;
  };

  /// Finds the list with these weights, or stores it if it is new. Returns its number and length.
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
