#include "model/connectivity.h"

#include "base/disjoint_sets.h"

#include <set>

namespace perideal
{
namespace
{
template <typename Action>
void for_each_among_first(const Neighbourhood &neighbourhood, const Cell &cell, std::size_t members,
                          const Action &action)
{
  neighbourhood.for_each_bond_among(
      cell, members, [](std::uint32_t i) { return i; }, action);
}

bool is_sound(const Cell &cell, const Neighbour &link, const Barrier &barrier)
{
  return !is_parted(link.share) && !(barrier && barrier(cell, link.bond.offset));
}

/// Whether a scalar field has several values on the known points in a box.
bool varies_within(const PointSet &points, const double *field, const Box &box)
{
  std::optional<double> first;
  bool varies = false;
  points.for_each_tile_meeting(box, [&](const Tile &tile) {
    tile.for_each_run(box, [&](const Cell &, std::uint32_t point, int length) {
      const double *const run = field + tile.offset(1, 0) + point;
      first = first.value_or(*run);
      varies = varies || std::count(run, run + length, *first) != length;
    });
  });
  return varies;
}
} // namespace

std::size_t n_links(const Body &body)
{
  const std::vector<Bond> &family = body.family().bonds();
  return std::partition_point(family.begin(), family.end(),
                              [](const Bond &bond) { return dot(bond.offset, bond.offset) == 1; }) -
         family.begin();
}

Groups connected_groups(const Body &body, const Tile &tile, int side, const Barrier &barrier)
{
  const Cell shape = tile.box().shape();
  Box boxes;
  for (int a = 0; a < 3; ++a)
    boxes.upper[a] = std::max(1, (shape[a] + side / 2) / side);
  const auto box_of = [&](const Cell &cell) {
    const Cell place = cell - tile.box().lower;
    const auto along = [&](int a) { return std::min(place[a] / side, boxes.upper[a] - 1); };
    return boxes.index({along(0), along(1), along(2)});
  };

  Groups groups{std::vector<std::uint32_t>(tile.size()), static_cast<std::uint32_t>(boxes.size())};
  std::vector<std::uint32_t> columns(shape[0]);
  for (int x = 0; x < shape[0]; ++x)
    columns[x] = box_of(tile.box().lower + Cell{x, 0, 0});
  tile.for_each_run(tile.box(), [&](const Cell &cell, std::uint32_t first, int length) {
    const int x = cell[0] - tile.box().lower[0];
    const std::uint32_t row = box_of(cell) - columns[x];
    for (int i = 0; i < length; ++i)
      groups.of_point[first + i] = row + columns[x + i];
  });
  if (tile.full() && body.removed().n_entries(tile) == 0 &&
      body.materials().within(tile.box()).size() == 1)
    return groups;

  const Neighbourhood neighbourhood(body, tile);
  const std::size_t members = n_links(body);
  DisjointSets sets(tile.size());
  tile.for_each_point([&](const Cell &cell, std::uint32_t point) {
    for_each_among_first(neighbourhood, cell, members, [&](const Neighbour &neighbour) {
      if (const std::size_t other = neighbour.q - tile.place.first;
          other < point && is_sound(cell, neighbour, barrier) &&
          groups.of_point[other] == groups.of_point[point] &&
          body.materials().at(neighbour.p) == body.materials().at(neighbour.q))
        sets.join(point, other);
    });
  });
  const std::vector<std::size_t> numbers = sets.numbers();
  std::copy(numbers.begin(), numbers.end(), groups.of_point.begin());
  groups.count = 1 + *std::max_element(groups.of_point.begin(), groups.of_point.end());
  return groups;
}

Pieces::Pieces(const Body &body) : points_(body.points())
{
  find_groups(body, {});
  // The short bonds leave little for the many long ones to do.
  for (const std::size_t members : {n_links(body), body.family().bonds().size()})
    join(body, members, [](const Tile &, const Neighbour &bond) { return !bond.is_broken(); });
}

Pieces::Pieces(const Body &body, const Barrier &barrier) : points_(body.points())
{
  find_groups(body, barrier);
  join(body, n_links(body), [&](const Tile &tile, const Neighbour &link) {
    return is_sound(tile.cell_of(link.p - tile.place.first), link, barrier);
  });
}

void Pieces::find_groups(const Body &body, const Barrier &barrier)
{
  groups_.resize(points_.tiles().size());
  first_groups_.resize(points_.n_grid_tiles() + 1);
  points_.for_each_tile([&](const Tile &tile) {
    Groups groups = connected_groups(body, tile, span_of(tile.box().shape()), barrier);
    first_groups_[tile.grid_index + 1] = groups.count;
    if (groups.count > 1)
      groups_[tile.index] = std::move(groups);
  });
  first_groups_ = points_.communicator().sum(std::move(first_groups_));
  std::partial_sum(first_groups_.begin(), first_groups_.end(), first_groups_.begin());
  size_ = first_groups_.back();
  pieces_ = DisjointSets(size_).numbers();
}

void Pieces::for_each_bond_between(const Body &body, std::size_t members,
                                   const BondAction &action) const
{
  if (size_ == 1 || members == 0)
    return;
  const Field field = body.fields().make(1);
  double *const pieces = values(*field);
  points_.for_each_tile([&](const Tile &tile) {
    for (std::uint32_t point = 0; point < tile.size(); ++point)
      pieces[tile.place.first + point] = static_cast<double>(of(tile, point));
  });

  const int reach = static_cast<int>(norm(body.family().bonds()[members - 1].offset));
  body.fields().sweep(*field, [&](const Tile &tile) {
    const Neighbourhood neighbourhood(body, tile);
    // The bonds of these points stay within a tile that is in one piece.
    const bool is_whole = groups_[tile.index].count <= 1;
    const Box inner =
        is_whole ? tile.box().grown({-reach, -reach, points_.dim() == 3 ? -reach : 0}) : Box{};
    for_each_part(tile.box(), std::max(8, reach / 2) * Cell{1, 1, 1}, [&](const Box &part) {
      if (varies_within(points_, pieces, part.grown({reach, reach, reach})))
        tile.for_each_point(part, [&](const Cell &cell, std::uint32_t) {
          if (inner.contains(cell))
            return;
          for_each_among_first(neighbourhood, cell, members, [&](const Neighbour &neighbour) {
            if (pieces[neighbour.q] < pieces[neighbour.p])
              action(tile, neighbour, static_cast<std::size_t>(pieces[neighbour.p]),
                     static_cast<std::size_t>(pieces[neighbour.q]));
          });
        });
    });
  });
}

void Pieces::join(const Body &body, std::size_t members,
                  const std::function<bool(const Tile &, const Neighbour &)> &holds)
{
  std::vector<std::set<std::pair<std::size_t, std::size_t>>> links(groups_.size());
  for_each_bond_between(body, members,
                        [&](const Tile &tile, const Neighbour &bond, std::size_t a, std::size_t b) {
                          if (holds(tile, bond))
                            links[tile.index].emplace(a, b);
                        });
  std::vector<std::size_t> ends;
  for (const auto &of_tile : links)
    for (const auto &[a, b] : of_tile)
      ends.insert(ends.end(), {a, b});
  ends = points_.communicator().concatenate(ends);
  DisjointSets sets(size_);
  for (std::size_t i = 0; i < ends.size(); i += 2)
    sets.join(ends[i], ends[i + 1]);
  renumber(sets.numbers());
}

void Pieces::renumber(const std::vector<std::size_t> &numbers)
{
  for (std::size_t &piece : pieces_)
    piece = numbers[piece];
  size_ = 1 + *std::max_element(numbers.begin(), numbers.end());
}

std::vector<double> Pieces::sum_groups(std::size_t count, std::vector<double> terms) const
{
  terms = points_.communicator().merge(std::move(terms));
  std::vector<double> sums(count * size_);
  for (std::size_t i = 0; i < terms.size(); ++i)
    sums[count * pieces_[i / count] + i % count] += terms[i];
  return sums;
}
} // namespace perideal
