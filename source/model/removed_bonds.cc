#include "model/removed_bonds.h"

#include "base/require.h"

namespace perideal
{
namespace
{
bool by_bond(const SegmentBonds &a, const SegmentBonds &b)
{
  return a.bond < b.bond;
}

/// The first of `count` sorted entries that is not before a member. Unlike std::lower_bound(), it
/// has no branch that the processor cannot foresee.
SegmentBonds *place_of(std::uint32_t member, SegmentBonds *first, std::size_t count)
{
  for (; count > 1; count -= count / 2)
    first += first[count / 2 - 1].bond < member ? count / 2 : 0;
  return first + (count == 1 && first->bond < member ? 1 : 0);
}
} // namespace

std::int64_t RemovedBonds::add(const Tile &tile, std::size_t segment, const List &more)
{
  if (more.empty())
    return 0;
  Lists &lists = tiles_[tile.index];
  lists.segments.resize(tile.n_segments());
  lists.intact.resize(tile.n_segments());
  List &list = lists.segments[segment];
  if (list.empty()) {
    lists.intact[segment].reset(new LaneMask[all_intact_.size()]);
    std::copy(all_intact_.begin(), all_intact_.end(), lists.intact[segment].get());
    lists.used.insert(std::upper_bound(lists.used.begin(), lists.used.end(), segment),
                      static_cast<std::uint32_t>(segment));
  }

  const auto old_size = static_cast<std::ptrdiff_t>(list.size());
  const bool merges = more.size() > 1;
  std::int64_t new_ends = 0;
  for (const SegmentBonds &bonds : more) {
    auto entry = list.begin() + (place_of(bonds.bond, list.data(), old_size) - list.data());
    if (entry == list.begin() + old_size || entry->bond != bonds.bond)
      entry = list.insert(merges ? list.end() : entry, {bonds.bond, 0, 0});
    const LaneMask fresh = bonds.lanes & ~entry->lanes;
    entry->lanes |= fresh;
    lists.intact[segment][bonds.bond] = ~entry->lanes;
    entry->gap_lanes |= fresh & bonds.gap_lanes;
    entry->precut_lanes |= fresh & bonds.precut_lanes;
    entry->softened_lanes |= fresh & bonds.softened_lanes;
    new_ends += count_lanes(fresh);
    lists.n_broken_ends += count_lanes(fresh & bonds.broken_lanes());
    lists.n_damaged_ends += count_lanes(fresh & ~bonds.gap_lanes);
  }
  if (merges)
    std::inplace_merge(list.begin(), list.begin() + old_size, list.end(), by_bond);
  lists.n_entries += list.size() - old_size;
  return new_ends;
}

void RemovedBonds::finish(const Tile &tile, const Cell &cell, std::uint32_t bond)
{
  Lists &lists = tiles_[tile.index];
  List &list = lists.segments[tile.segment_of(cell)];
  SegmentBonds *const entry = place_of(bond, list.data(), list.size());
  const LaneMask lane = lane_bit(tile.lane_of(cell));
  require(entry != list.data() + list.size() && entry->bond == bond &&
              (entry->softened_lanes & lane) != 0,
          "a bond that finishes has softened");
  entry->softened_lanes &= ~lane;
  ++lists.n_broken_ends;
}

std::int64_t RemovedBonds::n_broken_ends() const
{
  std::int64_t count = 0;
  for (const Lists &lists : tiles_)
    count += lists.n_broken_ends;
  return count;
}
} // namespace perideal
