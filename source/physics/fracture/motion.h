#pragma once

#include "grid/fields.h"
#include "kernels/updates.h"

namespace perideal
{
/// Follows the displacement of the points whose bonds can break, and bounds, block by block, how
/// much any bond's end-to-end vector has changed since the last look.
class Motion
{
public:
  /// A small box of a tile: the unit of screening.
  struct Block
  {
    Box box;
    /// The blocks with breakable points within reach, as a range of `neighbours_`. It is empty if
    /// this one has none itself, or lies in the halo.
    std::uint32_t first_neighbour = 0;
    std::uint32_t n_neighbours = 0;
    bool breakable = false;
  };

  Motion(const PointSet &points, const Function &no_fail_region);

  /// Takes a new displacement, and exchanges its halo.
  void follow(const Vector &u);

  /// Copies the displacement last taken, within reach of a box, to a tile's window. Cells that are
  /// empty or must not fail get NaN.
  void gather(const Tile &tile, const Box &box, const Window &window) const;

  std::size_t n_blocks() const { return blocks_.size(); }
  const Block &block(std::size_t index) const { return blocks_[index]; }
  std::size_t first_block(const Tile &tile) const { return first_block_[tile.index]; }
  std::size_t end_block(const Tile &tile) const { return first_block_[tile.index + 1]; }

  /// Calls `action(index)` for the blocks that a breakable block's bonds can end in, itself too.
  template <typename Action>
  void for_each_neighbour(const Block &block, const Action &action) const
  {
    std::for_each_n(neighbours_.begin() + block.first_neighbour, block.n_neighbours, action);
  }

  /// A bound on the last change of u_q − u_p, for p in the block and q within reach of it.
  double spread(const Block &block) const;

private:
  void add_blocks(const Tile &tile, const Function &no_fail_region);
  void link_blocks(const Tile &tile);
  std::size_t block_at(const Tile &tile, const Cell &place) const;
  void follow(const Tile &tile, const double *u);

  const PointSet &points_;
  Cell block_shape_;
  /// NaN at the points that must not fail.
  std::vector<double> last_;
  std::vector<Block> blocks_;
  std::vector<std::size_t> first_block_;
  std::vector<std::uint32_t> neighbours_;
  /// For each block and component, the range of the last change.
  std::vector<std::array<Interval, 3>> changes_;
};
} // namespace perideal
