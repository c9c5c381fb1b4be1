#pragma once

#include "grid/grid.h"

namespace perideal
{
/// The reflection in up to three faces of a grid, one for each axis. It is its own inverse, and by
/// default the identity.
struct Reflection
{
  /// Along each axis a cell c goes to `sign` · c + `shift`.
  Cell sign{1, 1, 1};
  Cell shift{};

  /// The reflection that takes a cell beyond the faces of a grid onto the grid.
  static Reflection onto(const Grid &grid, const Cell &cell)
  {
    Reflection reflection;
    for (int a = 0; a < 3; ++a)
      if (cell[a] < 0 || cell[a] >= grid.points[a])
        reflection.add({a, cell[a] < 0 ? -1 : 1}, grid);
    return reflection;
  }

  /// Makes it reflect in a face too.
  void add(const GridFace &face, const Grid &grid)
  {
    sign[face.axis] = -1;
    shift[face.axis] = face.sign < 0 ? -1 : 2 * grid.points[face.axis] - 1;
  }

  bool is_identity() const { return sign == Cell{1, 1, 1}; }

  /// The image of a vector or of an offset.
  template <typename T>
  std::array<T, 3> turned(const std::array<T, 3> &vector) const
  {
    return {sign[0] * vector[0], sign[1] * vector[1], sign[2] * vector[2]};
  }

  /// The image of a cell, of a place that is counted in cells, and of a box.
  Cell operator()(const Cell &cell) const { return turned(cell) + shift; }
  Position operator()(const Position &place) const { return turned(place) + 1. * shift; }
  Box operator()(const Box &box) const
  {
    if (box.empty())
      return {};
    return Box::around((*this)(box.lower)).hull(Box::around((*this)(box.upper - Cell{1, 1, 1})));
  }
};

/// The place of a face along its axis, counted in cells.
inline double place_of(const GridFace &face, const Grid &grid)
{
  return face.sign < 0 ? -0.5 : grid.points[face.axis] - 0.5;
}

/// The cells of a grid that touch one of its faces.
inline Box layer_at(const GridFace &face, const Grid &grid)
{
  Box layer = cells_of(grid);
  layer.lower[face.axis] = face.sign < 0 ? 0 : grid.points[face.axis] - 1;
  layer.upper[face.axis] = layer.lower[face.axis] + 1;
  return layer;
}

/// The faces of a grid beyond which a body goes on as its mirror image.
class Mirrors
{
public:
  /// Throws an InputError for a face that the grid does not have, or that is named twice.
  Mirrors(const Grid &grid, const std::vector<GridFace> &faces);

  bool empty() const { return faces_.empty(); }
  /// The faces, sorted by axis and then by sign.
  const std::vector<GridFace> &faces() const { return faces_; }
  bool has(int axis, int sign) const;

  /// The identity, followed by the reflections that give the grid's adjacent images.
  const std::vector<Reflection> &reflections() const { return reflections_; }
  /// The cells of the grid and of those images.
  const Box &unfolded() const { return unfolded_; }

  /// Numbers the cells of unfolded(). Those of the grid come first, in their usual order.
  std::size_t index_of(const Cell &cell) const;
  Cell cell_at(std::size_t index) const;

private:
  Grid grid_;
  std::vector<GridFace> faces_;
  std::vector<Reflection> reflections_{Reflection()};
  Box unfolded_;
};

/// A face and its plane, for messages: "-x (x = 0.5)".
std::string described(const GridFace &face, const Grid &grid);

/// Faces as a deck names them: "-x, +y".
std::string names_of(const std::vector<GridFace> &faces);

/// Reads faces such as "-x, +y".
std::vector<GridFace> parse_faces(const std::string &text);
} // namespace perideal
