#pragma once

#include "kernels/stretches.h"

#include <vector>

namespace perideal
{
/// Says from which rows of a block each member of the family is measured.
///
/// A bond within one tile is measured from the end from which it leads ahead, which then speaks for
/// both. A bond between two tiles is measured from both ends, so that no tile writes to another.
/// Bonds to rows beyond the grid are left out. Here a row is a BlockRow of two segments. They are
/// numbered with x running fastest.
class RowsOfBlock
{
public:
  static constexpr int row_length = 2 * segment_length;

  /// `extent` holds all cells in which a bond can end.
  RowsOfBlock(const Cell &block_shape, const Cell &reach, const Box &extent);

  /// The number of the row that starts in a cell, which counts from the block's corner.
  int row_at(const Cell &cell) const
  {
    return static_cast<int>(rows_.index({cell[0] / row_length, cell[1], cell[2]}));
  }
  Cell first_cell_of(int row) const
  {
    const Cell place = rows_.cell(row);
    return {place[0] * row_length, place[1], place[2]};
  }

  /// Turns to a block of a tile. Only the rows `used` have points.
  void select(const Box &block, const Box &tile, RowMask used);

  /// The rows for a member that leads ahead by `offset`, and for its opposite.
  std::array<RowMask, 2> rows_for(const Cell &offset) const
  {
    const Step &ahead_y = steps_[1][reach_[1] + offset[1]];
    const Step &ahead_z = steps_[2][reach_[2] + offset[2]];
    const Step &back_x = steps_[0][reach_[0] - offset[0]];
    const Step &back_y = steps_[1][reach_[1] - offset[1]];
    const Step &back_z = steps_[2][reach_[2] - offset[2]];
    return {ahead_y.stays & ahead_z.stays,
            back_y.stays & back_z.stays & (back_x.leaves | back_y.leaves | back_z.leaves)};
  }

private:
  /// The rows that a step along one axis keeps within the extent, and those from which it may lead
  /// to another tile.
  struct Step
  {
    RowMask stays;
    RowMask leaves;
  };

  /// The rows that have a cell less than `distance` from the block's lower side along an axis.
  RowMask rows_below(int axis, int distance) const
  {
    return below_[axis][std::clamp(distance, 0, shape_[axis])];
  }
  /// The rows that have a cell at that distance or farther.
  RowMask rows_from(int axis, int distance) const
  {
    return from_[axis][std::clamp(distance, 0, shape_[axis])];
  }

  Cell shape_;
  Cell reach_;
  Box extent_;
  /// The lattice of the rows.
  Box rows_;
  std::array<std::vector<RowMask>, 3> below_;
  std::array<std::vector<RowMask>, 3> from_;
  /// For each axis, the steps from −`reach` on.
  std::array<std::vector<Step>, 3> steps_;
};
} // namespace perideal
