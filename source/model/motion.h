#pragma once

#include "base/threads.h"
#include "grid/fields.h"
#include "kernels/tracking.h"

namespace perideal
{
/// Tells screening how far bonds may have stretched from one bond test to the next.
///
/// It keeps the last displacement of the points whose bonds can break: in floats, in cells, and
/// relative to one point of each tile. For each half of a small block of points it records the
/// range of each component's change. The ranges of a block and its neighbours then bound the change
/// of u_q − u_p for all its bonds, without a visit to any of them.
class Motion
{
public:
  /// A small box of a tile: the unit of screening.
  struct Block
  {
    Box box;
    /// Where the neighbours of each of its halves along x start in `neighbours_`, and where the
    /// last end. There are none if this block is not breakable, or lies in the halo.
    std::array<std::uint32_t, 3> neighbours{};
    /// Whether the block has a point outside the no-fail region.
    bool breakable = false;
  };

  Motion(const Fields &fields, const Function &no_fail_region);

  /// Records a new displacement and its change since the last call. It also updates the halo of
  /// `u`.
  void follow(const Vector &u);

  /// Copies `u` inside a box to a tile's window. Cells that are not body, or lie in the no-fail
  /// region, get NaN.
  void gather(const Vector &u, const Tile &tile, const Box &box, const Window &window) const;
  /// Does the same with the last recorded displacement, in cells and relative to a point of the
  /// tile. Returns a magnitude L such that no value exceeds L, or is wrong by more than 2⁻²³ L.
  double gather_floats(const Tile &tile, const Box &box, const WindowOf<float> &window) const;

  /// The shape of the blocks that the edge of their tile does not cut.
  const Cell &block_shape() const { return block_shape_; }
  std::size_t n_blocks() const { return blocks_.size(); }
  const Block &block(std::size_t index) const { return blocks_[index]; }
  std::size_t first_block(const Tile &tile) const { return first_block_[tile.index]; }
  std::size_t end_block(const Tile &tile) const { return first_block_[tile.index + 1]; }

  /// Calls `action(index)` for the breakable blocks in which the bonds of `block` can end, itself
  /// included. A block may come several times.
  template <typename Action>
  void for_each_neighbour(const Block &block, const Action &action) const
  {
    for (std::uint32_t i = block.neighbours.front(); i < block.neighbours.back(); ++i)
      action(neighbours_[i] / 2);
  }

  /// An upper bound on the length by which u_q − u_p changed between the last two calls of
  /// follow(), for p in the block and q within reach of it.
  double spread(const Block &block) const;

private:
  struct OfTile
  {
    /// The displacement from which the tile's values count, and their largest magnitude.
    Position reference{};
    double largest = 0;
    bool meets_no_fail_region = false;
  };

  void add_blocks(const Tile &tile, const std::vector<bool> &must_hold);
  void link_blocks(const Tile &tile);
  void add_neighbours(const Box &reached);
  void follow(const Tile &tile, const double *u);
  /// Follows one component on a tile, and returns the largest magnitude of its values.
  float track(const Tile &tile, const TrackedValues &values, int component);

  const Fields &fields_;
  const PointSet &points_;
  Cell block_shape_;
  /// The last recorded displacement of the known points, with NaN in the no-fail region.
  AlignedArrayOf<float> last_;
  std::vector<OfTile> tiles_;
  /// Room for the ColumnChanges of a layer of blocks. It holds −∞ between uses.
  Pool<std::vector<float>> columns_;
  std::vector<Block> blocks_;
  std::vector<std::size_t> first_block_;
  /// For each half of a block, the halves of breakable blocks within its reach. The halves of block
  /// i have the numbers 2i and 2i + 1.
  std::vector<std::uint32_t> neighbours_;
  /// For each half, the `n_changes` bounds on how far its points have moved in the last step, in
  /// cells.
  std::vector<float> changes_;
};
} // namespace perideal
