#include "physics/contact/pair_search.h"

#include "physics/contact/bins.h"

namespace perideal
{
std::vector<PairSearch::Spot> PairSearch::spots_of(const Tile &tile, const Vector &u)
{
  const int dim = body_.dim();
  auto &first = first_spots_[tile.index];
  if (!first) {
    first.emplace();
    const Neighbourhood neighbourhood(body_, tile);
    tile.for_each_point([&](const Cell &cell, std::uint32_t point) {
      if (!links_of(neighbourhood, cell).are_complete(dim))
        first->emplace_back(point, cell);
    });
  }

  std::vector<Spot> spots;
  const auto add = [&](std::uint32_t point, const Cell &cell, bool is_retired) {
    spots.push_back({1. * cell + (1 / body_.grid().spacing) * on_tile(u, tile, dim).at(point, dim),
                     cell, is_retired});
  };
  auto next = first->begin();
  for (const auto &[point, face] : faces_.of(tile)) {
    for (; next != first->end() && next->first <= point; ++next)
      if (next->first < point)
        add(next->first, next->second, false);
    if (!face.links().are_complete(dim))
      add(point, face.cell(), face.is_retired());
  }
  for (; next != first->end(); ++next)
    add(next->first, next->second, false);
  return spots;
}

bool PairSearch::may_touch(const Tile &tile, const Spot &own, const Spot &other) const
{
  const Cell offset = other.cell - own.cell;
  const Cell &longest = body_.family().bonds().back().offset;
  if (dot(1. * offset, 1. * offset) > dot(longest, longest))
    return true;
  const LaneMask lane = lane_bit(tile.lane_of(own.cell));
  const bool is_retired = own.is_retired || other.is_retired;
  for (const SegmentBonds &listed : body_.removed().of(tile, tile.segment_of(own.cell)))
    if (((is_retired ? listed.lanes : listed.gap_lanes) & lane) != 0 &&
        body_.family().bonds()[listed.bond].offset == offset)
      return true;
  return false;
}

std::vector<std::vector<NearPoint>> PairSearch::find(const Vector &u)
{
  const PointSet &points = body_.points();
  std::vector<std::vector<Spot>> own(points.tiles().size());
  points.for_each_tile([&](const Tile &tile) { own[tile.index] = spots_of(tile, u); });
  std::vector<Spot> all;
  for (const std::vector<Spot> &spots : own)
    all.insert(all.end(), spots.begin(), spots.end());
  const Bins<Spot> bins(points.communicator().concatenate(all), body_.dim(), reach);

  std::vector<std::vector<NearPoint>> near(own.size());
  points.for_each_tile([&](const Tile &tile) {
    for (const Spot &spot : own[tile.index]) {
      std::vector<Cell> partners;
      bins.for_each_near(spot.position, [&](const Spot &other) {
        if (may_touch(tile, spot, other))
          partners.push_back(other.cell);
      });
      std::sort(partners.begin(), partners.end());
      if (!partners.empty())
        near[tile.index].push_back({tile.point_at(spot.cell), std::move(partners)});
    }
  });
  return near;
}
} // namespace perideal
