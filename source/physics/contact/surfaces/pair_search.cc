#include "physics/contact/surfaces/pair_search.h"

namespace perideal
{
PairSearch::AllSpots::AllSpots(const std::vector<Spot> &spots, int dim)
    : bins(spots, dim, reach), moves(bins.n_buckets())
{
  for (std::size_t bucket = 0; bucket < moves.size(); ++bucket)
    for (const Spot &spot : bins.items_in(bucket))
      moves[bucket].include(spot.position - 1. * spot.cell);
}

void PairSearch::extend_surface(const Tile &tile)
{
  auto &surface = surfaces_[tile.index];
  const auto add_if_open = [&](const Neighbourhood &neighbourhood, const Cell &cell,
                               std::uint32_t point) {
    if (!links_of(neighbourhood, cell).are_complete(body_.dim()))
      surface->emplace_back(point, cell);
  };
  if (!surface) {
    surface.emplace();
    const Neighbourhood neighbourhood(body_, tile);
    tile.for_each_point(
        [&](const Cell &cell, std::uint32_t point) { add_if_open(neighbourhood, cell, point); });
    return;
  }

  // The family starts with the bonds that can be links.
  const std::uint32_t n_links = 2 * body_.dim();
  const auto n_old = static_cast<std::ptrdiff_t>(surface->size());
  std::ptrdiff_t next = 0;
  for (const std::uint32_t segment : body_.removed().segments(tile)) {
    LaneMask damaged = 0;
    for (const SegmentBonds &listed : body_.removed().of(tile, segment)) {
      if (listed.bond >= n_links)
        break;
      damaged |= listed.lanes;
    }
    for_each_lane(damaged, [&](int lane) {
      const Cell cell = tile.first_cell_of(segment) + Cell{lane, 0, 0};
      const std::uint32_t point = tile.point_at(cell);
      while (next < n_old && (*surface)[next].first < point)
        ++next;
      if (next == n_old || (*surface)[next].first != point)
        add_if_open(neighbourhoods_.of(tile), cell, point);
    });
  }
  std::inplace_merge(surface->begin(), surface->begin() + n_old, surface->end());
}

std::vector<PairSearch::Spot> PairSearch::spots_of(const Tile &tile, const Vector &u)
{
  extend_surface(tile);
  const int dim = body_.dim();
  std::vector<Spot> spots;
  spots.reserve(surfaces_[tile.index]->size());
  for (const auto &[point, cell] : *surfaces_[tile.index])
    spots.push_back({1. * cell + (1 / body_.grid().spacing) * on_tile(u, tile, dim).at(point, dim),
                     cell, point, faces_.is_retired(tile, point)});
  return spots;
}

void PairSearch::add_images(std::vector<Spot> &spots) const
{
  const Mirrors &mirrors = body_.points().mirrors();
  if (mirrors.empty())
    return;
  FieldRanges places;
  for (const Spot &spot : spots)
    places.include(spot.position);
  const std::size_t n_originals = spots.size();
  for (const Reflection &reflection : mirrors.reflections())
    for (std::size_t i = 0; i < n_originals && !reflection.is_identity(); ++i) {
      const Spot image{reflection(spots[i].position), reflection(spots[i].cell), spots[i].point,
                       spots[i].is_retired};
      bool is_near = true;
      for (int a = 0; a < 3; ++a)
        is_near = is_near && places.lowest[a] - reach <= image.position[a] &&
                  image.position[a] <= places.highest[a] + reach;
      if (is_near)
        spots.push_back(image);
    }
}

std::vector<std::size_t> PairSearch::partners_of(const Tile &tile, const Spot &own,
                                                 const AllSpots &all) const
{
  const std::vector<Bond> &family = body_.family().bonds();
  const double squared_horizon = dot(family.back().offset, family.back().offset);
  const RemovedBonds::List &removed = body_.removed().of(tile, tile.segment_of(own.cell));
  const LaneMask lane = lane_bit(tile.lane_of(own.cell));
  LaneMask removed_lanes = 0;
  for (const SegmentBonds &listed : removed)
    removed_lanes |= listed.lanes;
  const auto may_touch = [&](const Spot &other) {
    const Cell offset = other.cell - own.cell;
    if (dot(1. * offset, 1. * offset) > squared_horizon)
      return true;
    if ((removed_lanes & lane) == 0)
      return false;
    const bool is_retired = own.is_retired || other.is_retired;
    const std::ptrdiff_t shift = body_.layout().shift(offset);
    return std::any_of(removed.begin(), removed.end(), [&](const SegmentBonds &listed) {
      return ((is_retired ? listed.lanes : listed.gap_lanes) & lane) != 0 &&
             family[listed.bond].shift == shift && family[listed.bond].offset == offset;
    });
  };

  std::vector<std::size_t> partners;
  // A point with all its bonds can only meet one from beyond its horizon, which has a way to come.
  const double least_way = std::sqrt(squared_horizon + 1) - reach - geometric_tolerance;
  const Position own_move = own.position - 1. * own.cell;
  const auto matters = [&](std::size_t bucket) {
    return (removed_lanes & lane) != 0 || all.moves[bucket].farthest_from(own_move) >= least_way;
  };
  all.bins.for_each_near(own.position, matters, [&](const Spot &other) {
    if (may_touch(other))
      partners.push_back(body_.points().mirrors().index_of(other.cell));
  });
  std::sort(partners.begin(), partners.end());
  return partners;
}

std::vector<std::vector<NearPoint>> PairSearch::find(const Vector &u)
{
  const PointSet &points = body_.points();
  std::vector<std::vector<Spot>> own(points.tiles().size());
  points.for_each_tile([&](const Tile &tile) { own[tile.index] = spots_of(tile, u); });
  std::vector<Spot> all;
  for (const std::vector<Spot> &spots : own)
    all.insert(all.end(), spots.begin(), spots.end());
  all = points.communicator().concatenate(std::move(all));
  add_images(all);
  const AllSpots all_spots(all, body_.dim());

  std::vector<std::vector<NearPoint>> near(own.size());
  points.for_each_tile([&](const Tile &tile) {
    for (const Spot &spot : own[tile.index])
      if (std::vector<std::size_t> partners = partners_of(tile, spot, all_spots); !partners.empty())
        near[tile.index].push_back({spot.point, std::move(partners)});
  });
  return near;
}
} // namespace perideal
