#pragma once

#include "grid/point_set.h"

#include <vector>

namespace perideal
{
/// The lanes whose bond has broken under load, and was not cut by a typed crack.
inline LaneMask newly_broken_lanes(const SegmentBonds &bonds)
{
  return bonds.broken_lanes() & ~bonds.precut_lanes;
}

/// The bonds between body points that the fast sums must leave out: those across gaps, broken ones,
/// and softened ones.
///
/// Both ends of a bond list it, each in its own segment. So a tile reads and writes only its own
/// lists, and breaking needs no locks and no messages. A tile without such bonds holds nothing.
class RemovedBonds
{
public:
  /// A segment's removed bonds, sorted by their index in the family.
  using List = std::vector<SegmentBonds>;

  RemovedBonds(const PointSet &points, std::size_t family_size)
      : tiles_(points.tiles().size()), all_intact_(family_size, all_lanes)
  {
  }

  const List &of(const Tile &tile, std::size_t segment) const
  {
    const Lists &lists = tiles_[tile.index];
    return lists.segments.empty() ? none_ : lists.segments[segment];
  }

  /// For each member of the family, the lanes of a segment in which it is not removed, or null if
  /// its list is empty. Kernels read this array, since walking two lists at once is a chain of
  /// mispredicted branches.
  const LaneMask *intact_lanes_or_null(const Tile &tile, std::size_t segment) const
  {
    const Lists &lists = tiles_[tile.index];
    return lists.segments.empty() ? nullptr : lists.intact[segment].get();
  }
  /// The same, but never null.
  const LaneMask *intact_lanes(const Tile &tile, std::size_t segment) const
  {
    const LaneMask *const lanes = intact_lanes_or_null(tile, segment);
    return lanes != nullptr ? lanes : all_intact();
  }
  /// Those lanes for a segment whose list is empty.
  const LaneMask *all_intact() const { return all_intact_.data(); }

  /// The segments of a tile whose lists are not empty.
  const std::vector<std::uint32_t> &segments(const Tile &tile) const
  {
    return tiles_[tile.index].used;
  }

  /// The length of all lists of a tile.
  std::size_t n_entries(const Tile &tile) const { return tiles_[tile.index].n_entries; }

  /// Calls `action(cell, number of its broken and softened bonds)` for the points of a tile that
  /// have any.
  template <typename Action>
  void for_each_damaged_cell(const Tile &tile, const Action &action) const
  {
    for (const std::uint32_t segment : segments(tile)) {
      std::array<int, segment_length> counts{};
      for (const SegmentBonds &bonds : of(tile, segment))
        for_each_lane(bonds.lanes & ~bonds.gap_lanes, [&](int lane) { ++counts[lane]; });
      for (int lane = 0; lane < segment_length; ++lane)
        if (counts[lane] > 0)
          action(tile.first_cell_of(segment) + Cell{lane, 0, 0}, counts[lane]);
    }
  }

  /// Merges a list into a segment's own. Returns the number of bond ends that are new to it.
  std::int64_t add(const Tile &tile, std::size_t segment, const List &more);

  /// Marks a softened bond of a point as broken.
  void finish(const Tile &tile, const Cell &cell, std::uint32_t bond);

  /// The ends of broken bonds on this rank, pre-cut ones too.
  std::int64_t n_broken_ends() const;
  /// The ends of broken and softened bonds in a tile. It never falls.
  std::int64_t n_damaged_ends(const Tile &tile) const { return tiles_[tile.index].n_damaged_ends; }

private:
  struct Lists
  {
    std::vector<List> segments;
    std::vector<std::unique_ptr<LaneMask[]>> intact; // NOLINT(modernize-avoid-c-arrays)
    std::vector<std::uint32_t> used;
    std::size_t n_entries = 0;
    std::int64_t n_broken_ends = 0;
    std::int64_t n_damaged_ends = 0;
  };

  std::vector<Lists> tiles_;
  List none_;
  std::vector<LaneMask> all_intact_;
};

/// Removes the bonds of a tile for which `selects(cell, bond)` holds. It is asked about all bonds
/// between body points from the cells for which `near(cell)` holds. They count as crossing a gap,
/// or else as pre-cut. Returns how many it selected.
template <typename Near, typename Selects>
std::int64_t remove_bonds(RemovedBonds &removed, const PointSet &points, const Tile &tile,
                          const std::vector<Bond> &family, bool as_gaps, const Near &near,
                          const Selects &selects)
{
  const Mask body = points.mask(tile.box().grown(points.layout().reach));
  std::int64_t selected = 0;
  RemovedBonds::List list;
  for (std::size_t segment = 0; segment < tile.n_segments(); ++segment) {
    const Cell first = tile.first_cell_of(segment);
    LaneMask candidates = 0;
    for_each_lane(tile.lanes(segment), [&](int lane) {
      candidates |= near(first + Cell{lane, 0, 0}) ? lane_bit(lane) : 0;
    });
    list.clear();
    for (std::uint32_t index = 0; candidates != 0 && index < family.size(); ++index) {
      LaneMask lanes = 0;
      for_each_lane(candidates, [&](int lane) {
        const Cell cell = first + Cell{lane, 0, 0};
        if (body(cell + family[index].offset) && selects(cell, family[index]))
          lanes |= lane_bit(lane);
      });
      if (lanes != 0)
        list.push_back(
            {index, lanes, as_gaps ? lanes : LaneMask{0}, as_gaps ? LaneMask{0} : lanes});
      selected += count_lanes(lanes);
    }
    removed.add(tile, segment, list);
  }
  return selected;
}
} // namespace perideal
