#include "physics/fracture/screening/rows_of_block.h"

#include "base/require.h"

namespace perideal
{
RowsOfBlock::RowsOfBlock(const Cell &block_shape, const Cell &reach, const Box &extent)
    : shape_(block_shape), reach_(reach),
      extent_(extent), rows_{{}, divide_up(block_shape, Cell{row_length, 1, 1})}
{
  require(rows_.size() <= most_block_rows, "each row of a block has a bit");
  for (int a = 0; a < 3; ++a) {
    steps_[a].resize(2 * reach[a] + 1);
    below_[a].resize(shape_[a] + 1);
    from_[a].resize(shape_[a] + 1);
    for (int row = 0; row < rows_.size(); ++row) {
      const int first = first_cell_of(row)[a];
      const int end = first + (a == 0 ? row_length : 1);
      for (int distance = 0; distance <= shape_[a]; ++distance) {
        below_[a][distance] |= first < distance ? RowMask{1} << row : 0;
        from_[a][distance] |= end > distance ? RowMask{1} << row : 0;
      }
    }
  }
}

void RowsOfBlock::select(const Box &block, const Box &tile, RowMask used)
{
  for (int a = 0; a < 3; ++a) {
    const bool has_tile_below = tile.lower[a] > extent_.lower[a];
    const bool has_tile_above = tile.upper[a] < extent_.upper[a];
    for (int step = -reach_[a]; step <= reach_[a]; ++step) {
      const int start = block.lower[a] + step;
      steps_[a][reach_[a] + step] = {
          used & rows_from(a, extent_.lower[a] - start) & rows_below(a, extent_.upper[a] - start),
          (has_tile_below ? rows_below(a, tile.lower[a] - start) : 0) |
              (has_tile_above ? rows_from(a, tile.upper[a] - start) : 0)};
    }
  }
}
} // namespace perideal
