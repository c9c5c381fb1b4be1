#include "model/motion.h"

#include "kernels/stretches.h"
#include "model/strength.h"

#include <limits>

namespace perideal
{
namespace
{
/// Chooses the shape of the blocks. Small blocks give tight bounds, but one much thinner than the
/// horizon costs more to keep up than it saves. The kernels take at most 64 rows of two
/// segments.
Cell block_shape_for(const WindowLayout &layout)
{
  const int half_reach = span_of(layout.reach) / 2;
  if (layout.dim == 2) {
    const int side = std::clamp(half_reach, 8, 32);
    return {round_up(side, 2 * segment_length), side, 1};
  }
  // In 3D the neighbours of a block span much more than itself, so a deep one loses little.
  const int side = std::clamp(half_reach, 4, 8);
  const int depth = std::min(2 * side + 1, most_block_rows / side);
  return {2 * segment_length, side, divide_up(layout.shape[2], divide_up(layout.shape[2], depth))};
}

Cell half_of(const Cell &block_shape)
{
  return {block_shape[0] / 2, block_shape[1], block_shape[2]};
}
} // namespace

Motion::Motion(const Fields &fields, const Function &no_fail_region)
    : fields_(fields), points_(fields.points()), block_shape_(block_shape_for(points_.layout())),
      last_(points_.dim() * points_.n_known_points()), tiles_(points_.n_known_tiles()),
      columns_([this] {
        const Cell lattice = divide_up(points_.layout().shape, block_shape_);
        return std::make_unique<std::vector<float>>(
            std::size_t{2} * lattice[0] * lattice[1] * block_shape_[0], -INFINITY);
      })
{
  const std::vector<bool> must_hold = no_fail_points(points_, no_fail_region);
  for (std::size_t index = 0; index < points_.n_known_tiles(); ++index)
    add_blocks(points_.known_tile(index), must_hold);
  first_block_.push_back(blocks_.size());
  changes_.resize(2 * blocks_.size() * n_changes);
  for (const Tile &tile : points_.tiles())
    link_blocks(tile);
}

void Motion::add_blocks(const Tile &tile, const std::vector<bool> &must_hold)
{
  const TileValues<float> last(last_.data(), tile, points_.dim());
  first_block_.push_back(blocks_.size());
  for_each_part(tile.box(), block_shape_, [&](const Box &box) {
    Block &block = blocks_.emplace_back(Block{box});
    tile.for_each_point(box, [&](const Cell &, std::uint32_t point) {
      if (!must_hold[tile.offset(1, 0) + point])
        block.breakable = true;
      else {
        tiles_[tile.index].meets_no_fail_region = true;
        for (int a = 0; a < points_.dim(); ++a)
          last[a][point] = std::numeric_limits<float>::quiet_NaN();
      }
    });
  });
}

void Motion::add_neighbours(const Box &reached)
{
  points_.for_each_tile_meeting(reached, [&](const Tile &other) {
    const Box lattice{{}, divide_up(other.box().shape(), block_shape_)};
    for_each_cell(other.box().parts_meeting(reached, half_of(block_shape_)),
                  [&](const Cell &place) {
                    const std::size_t block =
                        first_block(other) + lattice.index({place[0] / 2, place[1], place[2]});
                    if (blocks_[block].breakable)
                      neighbours_.push_back(static_cast<std::uint32_t>(2 * block + place[0] % 2));
                  });
  });
}

void Motion::link_blocks(const Tile &tile)
{
  for (std::size_t index = first_block(tile); index < end_block(tile); ++index) {
    Block &block = blocks_[index];
    block.neighbours[0] = static_cast<std::uint32_t>(neighbours_.size());
    for (const int half : {0, 1}) {
      if (const Box box = block.box.part({half, 0, 0}, half_of(block_shape_));
          block.breakable && !box.empty())
        add_neighbours(box.grown(points_.layout().reach));
      block.neighbours[half + 1] = static_cast<std::uint32_t>(neighbours_.size());
    }
  }
}

void Motion::follow(const Vector &u)
{
  fields_.exchange(
      u, [&] { points_.for_each_tile([&](const Tile &tile) { follow(tile, values(u)); }); });
  const std::vector<Tile> &halo = points_.halo_tiles();
  parallel_for(halo.size(), [&](std::size_t index) { follow(halo[index], values(u)); });
}

float Motion::track(const Tile &tile, const TrackedValues &values, int component)
{
  // A band is a row of blocks along x, and a layer is all bands at one z. The range of the change
  // is first found for each x across a whole band, which keeps the SIMD loops long, and then
  // reduced half by half. The points are read in their own order.
  const Cell lattice = divide_up(tile.box().shape(), block_shape_);
  const std::size_t in_layer = std::size_t{1} * lattice[0] * lattice[1];
  const std::size_t width = block_shape_[0];
  const auto room = columns_.borrow();
  float *const falls = room->data();
  float *const rises = falls + room->size() / 2;
  float largest = 0;
  for (std::size_t first = first_block(tile); first < end_block(tile); first += in_layer) {
    for (int z = blocks_[first].box.lower[2]; z < blocks_[first].box.upper[2]; ++z)
      for (std::size_t i = 0; i < in_layer; i += lattice[0]) {
        const Block *const band = &blocks_[first + i];
        if (std::none_of(band, band + lattice[0], std::mem_fn(&Block::breakable)))
          continue;
        const auto [runs, count] = tile.runs_from({0, band->box.lower[1], z}, band->box.shape()[1]);
        largest = std::max(
            largest, track_changes(runs, count, values, {falls + i * width, rises + i * width}));
      }
    float *const changes = &changes_[2 * first * n_changes + component];
    take_greatest(2 * in_layer, width / 2, falls, changes, n_changes);
    take_greatest(2 * in_layer, width / 2, rises, changes + first_rise, n_changes);
  }
  return largest;
}

void Motion::follow(const Tile &tile, const double *u)
{
  if (tile.size() == 0) // as a part of another rank's tile may be
    return;
  const int dim = points_.dim();
  const double scale = 1 / points_.grid().spacing;
  OfTile &now = tiles_[tile.index];
  const OfTile before = now;
  now.reference = TileValues<const double>(u, tile, dim).at(tile.size() / 2, dim);
  now.largest = 0;
  for (int a = 0; a < dim; ++a) {
    const std::size_t offset = tile.offset(dim, a);
    now.largest = std::max<double>(
        now.largest, track(tile, {u + offset, last_.data() + offset, now.reference[a], scale}, a));
  }

  // Five roundings enter a change: of its values, their difference, the term that is added
  // below, that sum, and the one in spread(). Each is at most 2⁻²⁴ of these magnitudes together.
  const Position shift = scale * (now.reference - before.reference);
  const double rounding = 0x1p-21 * (before.largest + now.largest + norm(shift));
  std::array<float, n_changes> more{};
  for (int a = 0; a < dim; ++a) {
    more[a] = static_cast<float>(rounding - shift[a]);
    more[first_rise + a] = static_cast<float>(rounding + shift[a]);
  }
  for (std::size_t half = 2 * first_block(tile); half < 2 * end_block(tile); ++half)
    for (std::size_t i = 0; i < n_changes; ++i)
      changes_[half * n_changes + i] += more[i];
}

void Motion::gather(const Vector &u, const Tile &tile, const Box &box, const Window &window) const
{
  constexpr double none = std::numeric_limits<double>::quiet_NaN();
  points_.gather(values(u), points_.dim(), box, tile.box().lower, none, window.origin());
  points_.for_each_tile_meeting(box, [&](const Tile &other) {
    if (!tiles_[other.index].meets_no_fail_region)
      return;
    other.for_each_run(box, [&](const Cell &cell, std::uint32_t point, int length) {
      const float *const last = last_.data() + other.offset(points_.dim(), 0) + point;
      double *const first = window.origin() + tile.shift_of(points_.layout(), cell);
      for (int i = 0; i < length; ++i)
        first[i] = std::isnan(last[i]) ? none : first[i];
    });
  });
}

double Motion::gather_floats(const Tile &tile, const Box &box, const WindowOf<float> &window) const
{
  const Cell &corner = tile.box().lower;
  points_.fill_off_body(points_.dim(), box, corner, std::numeric_limits<float>::quiet_NaN(),
                        window.origin());
  double largest = 0;
  points_.for_each_tile_meeting(box, [&](const Tile &other) {
    const Position offset = (1 / points_.grid().spacing) *
                            (tiles_[other.index].reference - tiles_[tile.index].reference);
    const double distance = std::isnan(norm(offset)) ? HUGE_VAL : norm(offset);
    points_.for_each_copy_from(other, points_.dim(), box, corner, [&](const BoxCopy &copy) {
      largest = std::max(largest,
                         distance + copy_and_add_box(copy, last_.data(), offset, window.origin()));
    });
  });
  return largest;
}

double Motion::spread(const Block &block) const
{
  const float *const own = &changes_[2 * (&block - blocks_.data()) * n_changes];
  return points_.grid().spacing *
         widest_change(changes_.data(), own, neighbours_.data(), block.neighbours);
}
} // namespace perideal
