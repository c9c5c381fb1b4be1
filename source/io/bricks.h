#pragma once

#include "grid/named_field.h"

// Field files show the body as a solid of its cells. Values lie on the corners, each the mean of
// the points around it, so that they are continuous and can be warped, sliced and contoured.
namespace perideal
{
/// A cube of body cells. Its cells share their corners in a file, which makes the file smaller than
/// one with separate corners for each cell.
struct Brick
{
  Cell lower;
  int side;

  /// The brick's corners. Each has the index of the cell whose lower corner it is.
  Box corners(int dim) const { return {lower, lower + side * diagonal_step(dim) + Cell{1, 1, 1}}; }
  Box cells(int dim) const
  {
    return {lower, lower + (side - 1) * diagonal_step(dim) + Cell{1, 1, 1}};
  }
};

/// A part of a rank's body that is converted to a file's arrays in one go. Writing chunk by chunk
/// bounds the memory that output needs.
class Chunk
{
public:
  Chunk(const PointSet &points, std::vector<Box> parts) : points_(&points), parts_(std::move(parts))
  {
  }

  std::vector<Brick> bricks() const;

  /// Calls `action(brick, values)` for each brick. The values come field by field, within a field
  /// column by column, and within a column corner by corner.
  void for_each_brick(
      const std::vector<NamedField> &fields,
      const std::function<void(const Brick &, const std::vector<float> &)> &action) const;

private:
  const PointSet *points_;
  std::vector<Box> parts_;
};

std::vector<Chunk> chunks_of(const PointSet &points);

Position corner_position(const Grid &grid, const Cell &corner);
} // namespace perideal
