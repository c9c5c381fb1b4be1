#pragma once

#include "grid/named_field.h"

// Field files show the body as a solid of its cells. Values lie on the corners, each the mean of
// the points around it, so that they are continuous and can be warped, sliced and contoured.
namespace perideal
{
/// A cube of body cells, which share their corners.
struct Brick
{
  Cell lower;
  int side;

  /// Its corners, numbered like the cells above them.
  Box corners(int dim) const { return {lower, lower + side * diagonal_step(dim) + Cell{1, 1, 1}}; }
  Box cells(int dim) const
  {
    return {lower, lower + (side - 1) * diagonal_step(dim) + Cell{1, 1, 1}};
  }
};

/// As much of a rank's body as is turned into a file's arrays at one time.
class Chunk
{
public:
  Chunk(const PointSet &points, std::vector<Box> parts) : points_(&points), parts_(std::move(parts))
  {
  }

  std::vector<Brick> bricks() const;

  /// Calls `action` with each brick and its values: those of all its corners for each file column
  /// of each field in turn.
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
