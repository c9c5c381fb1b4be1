#pragma once

#include "grid/fields.h"
#include "kernels/updates.h"

namespace perideal
{
/// Tells screening how far bonds may have stretched from one bond test to the next.
///
/// It keeps the last displacement of the points whose bonds can break. For each small block of
/// points it records the range of each component's change. The ranges of a block and its neighbours
/// then bound the change of u_q − u_p for all its bonds, without a visit to any of them.
class Motion
{
public:
  /// A small box of a tile: the unit of screening.
  struct Block
  {
    Box box;
    /// The range of `neighbours_` that lists the breakable blocks within reach of this one. It is
    /// empty if this block is not breakable, or lies in the halo.
    std::uint32_t first_neighbour = 0;
    std::uint32_t n_neighbours = 0;
    /// Whether the block has a point outside the no-fail region.
    bool breakable = false;
  };

  Motion(const PointSet &points, const Function &no_fail_region);

  /// Records a new displacement and its change since the last call. It also updates the halo of
  /// `u`.
  void follow(const Vector &u);

  /// Copies the last recorded displacement inside a box to a tile's window. Cells that
  /// are not body, or lie in the no-fail region, get NaN.
  void gather(const Tile &tile, const Box &box, const Window &window) const;
  /// Does the same in floats, less `reference` and in cells. Returns the largest magnitude among
  /// them.
  double gather_roughly(const Tile &tile, const Box &box, const Position &reference,
                        const WindowOf<float> &window) const;

  std::size_t n_blocks() const { return blocks_.size(); }
  const Block &block(std::size_t index) const { return blocks_[index]; }
  std::size_t first_block(const Tile &tile) const { return first_block_[tile.index]; }
  std::size_t end_block(const Tile &tile) const { return first_block_[tile.index + 1]; }

  /// Calls `action(index)` for the breakable blocks in which the bonds of `block` can end, itself
  /// included.
  template <typename Action>
  void for_each_neighbour(const Block &block, const Action &action) const
  {
    std::for_each_n(neighbours_.begin() + block.first_neighbour, block.n_neighbours, action);
  }

  /// An upper bound on the length by which u_q − u_p changed between the last two calls of
  /// follow(), for p in the block and q within reach of it.
  double spread(const Block &block) const;

private:
  void add_blocks(const Tile &tile, const Function &no_fail_region);
  void link_blocks(const Tile &tile);
  std::size_t block_at(const Tile &tile, const Cell &place) const;
  void follow(const Tile &tile, const double *u);

  const PointSet &points_;
  Cell block_shape_;
  /// The last recorded displacement of the known points, with NaN in the no-fail region.
  AlignedArray last_;
  std::vector<Block> blocks_;
  std::vector<std::size_t> first_block_;
  std::vector<std::uint32_t> neighbours_;
  /// For each block and component, the range of the displacement's last change.
  std::vector<std::array<Interval, 3>> changes_;
};
} // namespace perideal
