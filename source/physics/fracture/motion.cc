#include "physics/fracture/motion.h"

#include "base/threads.h"
#include "kernels/stretches.h"

#include <limits>

namespace perideal
{
namespace
{
/// Chooses the shape of the blocks. Small blocks give tight bounds, but one much thinner than the
/// horizon costs more to keep up than it saves.
Cell block_shape_for(const WindowLayout &layout)
{
  const int side = std::max(layout.dim == 2 ? 8 : 4, span_of(layout.reach) / 2);
  return {round_up(side, 2 * segment_length), side, layout.dim == 2 ? 1 : side};
}
} // namespace

Motion::Motion(const PointSet &points, const Function &no_fail_region)
    : points_(points), block_shape_(block_shape_for(points.layout())),
      last_(points.dim() * points.n_known_points())
{
  points.communicator().together([&] {
    for (std::size_t index = 0; index < points.n_known_tiles(); ++index)
      add_blocks(points.known_tile(index), no_fail_region);
  });
  first_block_.push_back(blocks_.size());
  changes_.resize(blocks_.size());
  for (const Tile &tile : points.tiles())
    link_blocks(tile);
}

void Motion::add_blocks(const Tile &tile, const Function &no_fail_region)
{
  const std::string entry = "Fracture/No-fail region";
  const TileValues<double> last(last_.data(), tile, points_.dim());
  first_block_.push_back(blocks_.size());
  for_each_part(tile.box(), block_shape_, [&](const Box &box) {
    Block &block = blocks_.emplace_back(Block{box});
    tile.for_each_point(box, [&](const Cell &cell, std::uint32_t point) {
      if (finite_value(no_fail_region, points_.grid(), original_of(points_.grid(), cell), 0,
                       entry) == 0)
        block.breakable = true;
      else
        for (int a = 0; a < points_.dim(); ++a)
          last[a][point] = std::numeric_limits<double>::quiet_NaN();
    });
  });
}

std::size_t Motion::block_at(const Tile &tile, const Cell &place) const
{
  return first_block(tile) + Box{{}, divide_up(tile.box().shape(), block_shape_)}.index(place);
}

void Motion::link_blocks(const Tile &tile)
{
  for (std::size_t index = first_block(tile); index < end_block(tile); ++index) {
    Block &block = blocks_[index];
    if (!block.breakable)
      continue;
    block.first_neighbour = static_cast<std::uint32_t>(neighbours_.size());
    const Box reached = block.box.grown(points_.layout().reach);
    points_.for_each_tile_meeting(reached, [&](const Tile &other) {
      for_each_cell(other.box().parts_meeting(reached, block_shape_), [&](const Cell &place) {
        if (const std::size_t neighbour = block_at(other, place); blocks_[neighbour].breakable)
          neighbours_.push_back(static_cast<std::uint32_t>(neighbour));
      });
    });
    block.n_neighbours = static_cast<std::uint32_t>(neighbours_.size()) - block.first_neighbour;
  }
}

void Motion::follow(const Vector &u)
{
  Fields::exchange(
      u, [&] { points_.for_each_tile([&](const Tile &tile) { follow(tile, values(u)); }); });
  const std::vector<Tile> &halo = points_.halo_tiles();
  parallel_for(halo.size(), [&](std::size_t index) { follow(halo[index], values(u)); });
}

void Motion::follow(const Tile &tile, const double *u)
{
  // A band is a row of blocks along x. The range of the change is first found for each x across the
  // whole band, which keeps the SIMD loops long, and then reduced block by block.
  const int width = tile.box().shape()[0];
  const auto blocks_in_band = static_cast<std::size_t>(divide_up(width, block_shape_[0]));
  const std::size_t columns = blocks_in_band * block_shape_[0];
  const AlignedArray changes(2 * columns);
  double *const falls = changes.data();
  double *const rises = falls + columns;
  std::fill_n(falls, 2 * columns, -std::numeric_limits<double>::infinity());
  for (std::size_t first = first_block(tile); first < end_block(tile); first += blocks_in_band) {
    if (std::none_of(&blocks_[first], &blocks_[first] + blocks_in_band,
                     [](const Block &block) { return block.breakable; }))
      continue;
    const Box &band = blocks_[first].box;
    for (int a = 0; a < points_.dim(); ++a) {
      const std::size_t offset = tile.offset(points_.dim(), a);
      for (Cell row = band.lower; row[2] < band.upper[2]; ++row[2]) {
        const auto [runs, count] = tile.runs_from(row, band.shape()[1]);
        track_changes(runs, count, u + offset, last_.data() + offset, falls, rises);
      }
      collect_changes(blocks_in_band, block_shape_[0], falls, rises, &changes_[first], a);
    }
  }
}

void Motion::gather(const Tile &tile, const Box &box, const Window &window) const
{
  points_.gather(last_.data(), points_.dim(), box, tile.box().lower,
                 std::numeric_limits<double>::quiet_NaN(), window.origin());
}

double Motion::gather_roughly(const Tile &tile, const Box &box, const Position &reference,
                              const WindowOf<float> &window) const
{
  const Cell &corner = tile.box().lower;
  points_.fill_off_body(points_.dim(), box, corner, std::numeric_limits<float>::quiet_NaN(),
                        window.origin());
  double largest = 0;
  points_.for_each_copy(points_.dim(), box, corner, [&](const BoxCopy &copy) {
    largest = std::max(largest, round_box(copy, last_.data(), reference, 1 / points_.grid().spacing,
                                          window.origin()));
  });
  return largest;
}

double Motion::spread(const Block &block) const
{
  const std::uint32_t *const first = &neighbours_[block.first_neighbour];
  std::array<Interval, 3> range = changes_[*first];
  std::for_each(first + 1, first + block.n_neighbours, [&](std::uint32_t neighbour) {
    for (int a = 0; a < 3; ++a) {
      range[a].lowest = std::min(range[a].lowest, changes_[neighbour][a].lowest);
      range[a].highest = std::max(range[a].highest, changes_[neighbour][a].highest);
    }
  });
  const std::array<Interval, 3> &own = changes_[&block - blocks_.data()];
  Position width{};
  for (int a = 0; a < 3; ++a) {
    const double rounding = 1e-15 * (std::abs(range[a].lowest) + std::abs(range[a].highest));
    width[a] =
        std::max(range[a].highest - own[a].lowest, own[a].highest - range[a].lowest) + rounding;
  }
  return norm(width);
}
} // namespace perideal
