#include "grid/point_set.h"

#include "base/require.h"
#include "grid/partition.h"

#include <perideal/base/errors.h>

#include <numeric>

namespace perideal
{
namespace
{
Placement placement_in(const WindowLayout &layout, const Cell &cell)
{
  return {layout.shift(cell), layout.row, layout.plane, layout.component};
}

/// Where a box of a tile's points lies in an array, in which the tile starts at `first`.
Placement placement_in(const Placement &among_points, std::size_t first, std::size_t component)
{
  return {among_points.first + static_cast<std::ptrdiff_t>(first), among_points.row,
          among_points.plane, static_cast<std::ptrdiff_t>(component)};
}
} // namespace

PointSet::PointSet(const Grid &grid, const Geometry &geometry, const Cell &tile_shape,
                   const Cell &reach, const Communicator &communicator)
    : grid_(grid), mirrors_(grid, geometry.symmetry),
      extent_(cells_of(grid).grown(reach).intersection(mirrors_.unfolded())),
      layout_(grid.dimension, tile_shape, reach),
      communicator_(communicator), tile_grid_{{}, divide_up(grid.points, tile_shape)},
      known_(mirrors_.reflections().size(), std::vector<int>(tile_grid_.size(), -1)),
      rank_starts_(communicator.size() + 1)
{
  const Function &region = geometry.region;
  // The ranks share the counting. Then each can work out every tile's owner and place by itself.
  std::vector<std::int64_t> sizes(n_grid_tiles());
  std::map<std::size_t, Tile> surveyed;
  communicator.together([&] {
    for (std::size_t id = communicator.rank(); id < sizes.size(); id += communicator.size())
      if (Tile tile = survey(id, region); tile.size() > 0) {
        sizes[id] = tile.size();
        surveyed.emplace(id, std::move(tile));
      }
  });
  sizes = communicator.sum(std::move(sizes));
  const std::vector<int> owners =
      partition_tiles(tile_grid_, tile_shape, sizes, communicator.size());

  std::int64_t points_before = 0;
  for (std::size_t id = 0; id < sizes.size(); points_before += sizes[id++]) {
    rank_starts_[owners[id] + 1] += sizes[id];
    if (owners[id] != communicator.rank())
      continue;
    const auto found = surveyed.find(id);
    Tile &tile = tiles_.emplace_back(found != surveyed.end() ? std::move(found->second)
                                                             : survey(id, region));
    tile.index = tiles_.size() - 1;
    tile.place.first = n_owned_points_;
    tile.grid_index = id;
    tile.points_before = points_before;
    known_[0][id] = static_cast<int>(tile.index);
    n_owned_points_ += tile.size();
  }
  std::partial_sum(rank_starts_.begin(), rank_starts_.end(), rank_starts_.begin());
  if (n_points() == 0)
    throw InputError("Geometry/Region", "selects no point of the grid.");
  for (Tile &tile : tiles_)
    tile.place.section_size = n_owned_points_;
  add_outline(owners, region);
  add_halo_tiles(owners, sizes);
  add_images();
}

Tile PointSet::survey(std::size_t tile, const Function &region) const
{
  const std::string entry = "Geometry/Region";
  const auto inside = [&](const Cell &cell) {
    return finite_value(region, grid_, cell, 0, entry) != 0;
  };
  const Box box = cells_of(grid_).part(tile_grid_.cell(tile), layout_.shape);
  if (region.varies_in_space())
    return {box, inside};
  return {box, [everywhere = inside({})](const Cell &) { return everywhere; }};
}

void PointSet::add_outline(const std::vector<int> &owners, const Function &region)
{
  for (const Tile &tile : tiles_)
    for_each_place(window_of(tile).grown(layout_.reach), [&](std::size_t id) {
      if (owners[id] >= 0 && owners[id] != communicator_.rank() && outline_.count(id) == 0)
        outline_.emplace(id, survey(id, region));
    });
}

void PointSet::add_halo_tiles(const std::vector<int> &owners,
                              const std::vector<std::int64_t> &sizes)
{
  std::map<std::pair<int, std::size_t>, Box> needed; // by owner and tile, as a vector stores them
  needs_halo_.resize(tiles_.size());
  for (const Tile &tile : tiles_)
    for_each_place(window_of(tile), [&](std::size_t id) {
      if (owners[id] < 0 || owners[id] == communicator_.rank())
        return;
      Box &box = needed[{owners[id], id}];
      box = box.hull(outline_.at(id).box().intersection(window_of(tile)));
      needs_halo_[tile.index] = true;
    });

  std::vector<std::size_t> first_on_owner(sizes.size());
  std::vector<std::size_t> counted(communicator_.size());
  for (std::size_t id = 0; id < sizes.size(); ++id)
    if (owners[id] >= 0)
      first_on_owner[id] = std::exchange(counted[owners[id]], counted[owners[id]] + sizes[id]);

  std::vector<Tile::Place> sections(communicator_.size());
  n_known_points_ = n_owned_points_;
  for (const auto &[key, box] : needed) {
    const int owner = key.first;
    const std::size_t id = key.second;
    Mask part{box, std::vector<std::uint8_t>(box.size())};
    outline_.at(id).for_each_run(box, [&](const Cell &cell, std::uint32_t point, int length) {
      std::fill_n(&part.body[part.box.index(cell)], length, 1);
      halo_ranges_.push_back({owner, first_on_owner[id] + point, static_cast<std::size_t>(length)});
    });
    Tile &tile = halo_tiles_.emplace_back(box, part);
    tile.index = n_known_tiles() - 1;
    known_[0][id] = static_cast<int>(tile.index);
    Tile::Place &section = sections[owner];
    section.section_start = n_known_points_ - section.section_size;
    tile.place.first = section.section_size;
    section.section_size += tile.size();
    n_known_points_ += tile.size();
  }
  auto tile = halo_tiles_.begin();
  for (const auto &entry : needed) {
    const Tile::Place &section = sections[entry.first.first];
    tile->place = {section.section_start, section.section_size, tile->place.first};
    ++tile;
  }
}

void PointSet::add_images()
{
  const std::size_t start = n_known_points_;
  for (std::size_t r = 1; r < known_.size(); ++r)
    for (std::size_t id = 0; id < n_grid_tiles(); ++id) {
      const Reflection &reflection = mirrors_.reflections()[r];
      if (known_[0][id] < 0)
        continue;
      const Tile &original = known_tile(known_[0][id]);
      Mask part{reflection(original.box()).intersection(extent_), {}};
      if (part.box.empty())
        continue;
      part.body.resize(part.box.size());
      original.for_each_point(reflection(part.box), [&](const Cell &cell, std::uint32_t) {
        part.body[part.box.index(reflection(cell))] = 1;
      });
      Tile tile(part.box, part);
      tile.index = n_known_tiles();
      tile.place = {start, 0, n_known_points_ - start};
      Image &image = images_.emplace_back(Image{tile.index, original.index, reflection, {}});
      tile.for_each_point([&](const Cell &cell, std::uint32_t) {
        image.points.push_back(original.point_at(reflection(cell)));
      });
      known_[r][id] = static_cast<int>(tile.index);
      n_known_points_ += tile.size();
      halo_tiles_.push_back(std::move(tile));
    }
  for (const Image &image : images_)
    halo_tiles_[image.tile - tiles_.size()].place.section_size = n_known_points_ - start;
  for (const Tile &tile : tiles_)
    if (const Box window = window_of(tile).intersection(extent_);
        window.intersection(cells_of(grid_)).size() < window.size())
      needs_halo_[tile.index] = true;
}

const Tile *PointSet::owned_tile_at(const Cell &cell) const
{
  const Tile *found = nullptr;
  for_each_tile_meeting(Box::around(cell), [&](const Tile &tile) {
    if (owns(tile))
      found = &tile;
  });
  return found;
}

void PointSet::for_each_tile(const std::function<void(const Tile &)> &action, Order order) const
{
  parallel_for(
      tiles_.size(), [&](std::size_t index) { action(tiles_[index]); }, order);
}

std::vector<double> PointSet::sum(std::size_t count,
                                  const std::function<void(const Tile &, double *)> &add) const
{
  TileSums sums(*this, count);
  for_each_tile([&](const Tile &tile) { add(tile, sums.of(tile)); });
  return sums.totals();
}

void PointSet::for_each_solid_box(const Box &region,
                                  const std::function<void(const Box &)> &action) const
{
  for (const Reflection &reflection : mirrors_.reflections())
    for_each_place(reflection(region), [&](std::size_t id) {
      const auto other = outline_.find(id);
      if (other != outline_.end() || known_[0][id] >= 0)
        (other != outline_.end() ? other->second : tiles_[known_[0][id]])
            .for_each_solid_box(reflection(region), [&](const Box &part, const Placement &) {
              action(reflection.is_identity() ? part : reflection(part));
            });
    });
}

bool PointSet::covers(const Box &box) const
{
  std::int64_t covered = 0;
  for_each_solid_box(box, [&](const Box &part) { covered += part.size(); });
  return covered == box.size();
}

Mask PointSet::mask(const Box &box) const
{
  Mask mask{box, std::vector<std::uint8_t>(box.size())};
  for_each_solid_box(box, [&](const Box &part) {
    for_each_row(part, [&](const Cell &first) {
      std::fill_n(&mask.body[box.index(first)], part.shape()[0], 1);
    });
  });
  return mask;
}

std::size_t PointSet::point_at(const Cell &cell) const
{
  if (cells_of(grid_).contains(cell)) {
    const Cell &shape = layout_.shape;
    const int index =
        known_[0][tile_grid_.index({cell[0] / shape[0], cell[1] / shape[1], cell[2] / shape[2]})];
    require(index >= 0, "a cell whose place is asked for lies in a known tile");
    const Tile &tile = known_tile(index);
    return tile.offset(1, 0) + tile.point_at(cell);
  }
  std::size_t place = 0;
  for_each_tile_meeting(Box::around(cell),
                        [&](const Tile &tile) { place = tile.offset(1, 0) + tile.point_at(cell); });
  return place;
}

template <typename Number>
void PointSet::fill_off_body(int components, const Box &box, const Cell &corner, Number value,
                             Number *window) const
{
  const auto fill = [&](const Box &part, const Box &kept) {
    for (int c = 0; c < components; ++c)
      fill_around(layout_, {part.lower - corner, part.upper - corner},
                  {kept.lower - corner, kept.upper - corner}, value,
                  window + c * layout_.component);
  };
  const Box kept = has_tiles_throughout(box) ? box.intersection(extent_) : Box{};
  if (kept.size() < box.size())
    fill(box, kept);
  for_each_tile_meeting(box, [&](const Tile &tile) {
    if (!tile.full())
      fill(tile.gaps().intersection(box), {});
  });
}

template void PointSet::fill_off_body(int, const Box &, const Cell &, float, float *) const;
template void PointSet::fill_off_body(int, const Box &, const Cell &, double, double *) const;

void PointSet::gather(const double *field, int components, const Box &box, const Cell &corner,
                      double elsewhere, double *window) const
{
  fill_off_body(components, box, corner, elsewhere, window);
  for_each_copy(components, box, corner,
                [&](const BoxCopy &copy) { copy_box(copy, field, window); });
}

bool PointSet::has_tiles_throughout(const Box &box) const
{
  std::int64_t known = 0;
  for_each_tile_meeting(box,
                        [&](const Tile &tile) { known += tile.box().intersection(box).size(); });
  return known == box.intersection(extent_).size();
}

void PointSet::for_each_copy(int components, const Box &box, const Cell &corner,
                             const std::function<void(const BoxCopy &)> &action) const
{
  for_each_tile_meeting(
      box, [&](const Tile &tile) { for_each_copy_from(tile, components, box, corner, action); });
}

void PointSet::for_each_copy_from(const Tile &tile, int components, const Box &box,
                                  const Cell &corner,
                                  const std::function<void(const BoxCopy &)> &action) const
{
  tile.for_each_solid_box(box, [&](const Box &part, const Placement &points) {
    action({part.shape(), components,
            placement_in(points, tile.offset(components, 0), tile.place.section_size),
            placement_in(layout_, part.lower - corner)});
  });
}

void PointSet::gather_mask(const Tile &tile, double *window) const
{
  const auto fill = [&](const Box &box, double value) {
    for_each_row(box, [&](const Cell &first) {
      std::fill_n(window + tile.shift_of(layout_, first), box.shape()[0], value);
    });
  };
  fill(window_of(tile), 0);
  for_each_solid_box(window_of(tile), [&](const Box &part) { fill(part, 1); });
}

void PointSet::compact(const Tile &tile, const double *window, int components, double *values,
                       std::size_t stride) const
{
  tile.for_each_solid_box(tile.box(), [&](const Box &part, const Placement &points) {
    copy_box({part.shape(), components, placement_in(layout_, part.lower - tile.box().lower),
              placement_in(points, 0, stride)},
             window, values);
  });
}

std::vector<double> TileSums::totals() const
{
  std::vector<ExactSum> sums(count_);
  for (std::size_t which = 0; which < count_; ++which)
    add_to(sums[which], which);
  return communicator_.sum(sums);
}

std::vector<Position> TileSums::vector_totals() const
{
  const std::vector<double> numbers = totals();
  std::vector<Position> vectors(count_ / 3);
  for (std::size_t i = 0; i < count_; ++i)
    vectors[i / 3][i % 3] = numbers[i];
  return vectors;
}

void TileSums::add_to(ExactSum &total, std::size_t which) const
{
  for (std::size_t i = which; i < terms_.size(); i += count_)
    if (terms_[i] != 0)
      total.add(terms_[i]);
}
} // namespace perideal
