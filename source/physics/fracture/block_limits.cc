#include "physics/fracture/block_limits.h"

namespace perideal
{
BlockLimits::BlockLimits(const Body &body, const Motion &motion)
    : body_(body), motion_(motion), limits_(motion.n_blocks())
{
  const Materials &materials = body.materials();
  body.points().for_each_tile([&](const Tile &tile) {
    for (std::size_t block = motion.first_block(tile); block < motion.end_block(tile); ++block) {
      if (!motion.block(block).breakable)
        continue;
      const Box &box = motion.block(block).box;
      const std::vector<int> reached = materials.within(box.grown(body.layout().reach));
      limits_[block].one_strength = reached.size() == 1;
      for (const int a : materials.within(box))
        for (const int b : reached)
          limits_[block].critical_stretch =
              std::min(limits_[block].critical_stretch, materials.critical_stretch(a, b));
    }
  });
}

void BlockLimits::refresh()
{
  const FreeStrain &strain = body_.free_strain();
  if (std::exchange(revision_, strain.revision()) == strain.revision())
    return;
  const PointSet &points = body_.points();
  std::vector<double> least(motion_.n_blocks(), std::numeric_limits<double>::infinity());
  parallel_for(points.n_known_tiles(), [&](std::size_t index) {
    const Tile &tile = points.known_tile(index);
    for (std::size_t block = motion_.first_block(tile); block < motion_.end_block(tile); ++block)
      tile.for_each_run(
          motion_.block(block).box, [&](const Cell &, std::uint32_t point, int length) {
            const double *const first = strain.field() + tile.offset(1, 0) + point;
            least[block] = std::min(least[block], *std::min_element(first, first + length));
          });
  });
  for (std::size_t block = 0; block < limits_.size(); ++block) {
    double far_end = least[block];
    motion_.for_each_neighbour(motion_.block(block), [&](std::size_t other) {
      far_end = std::min(far_end, least[other]);
    });
    limits_[block].free_strain = (least[block] + far_end) / 2;
  }
}
} // namespace perideal
