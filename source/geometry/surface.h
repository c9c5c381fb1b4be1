#pragma once

#include "grid/grid.h"

#include <vector>

namespace perideal
{
/// Triangles that make up closed shells. Each triangle knows the number of its shell.
struct Surface
{
  struct Triangle
  {
    std::array<std::uint32_t, 3> corners;
    std::uint32_t shell;
  };

  std::vector<Position> vertices;
  std::vector<Triangle> triangles;
};

/// Adds a face with three or four corners, given in their order around it. Four corners make a fan
/// around their centre, which is close to the face even if that is not plane. Two corners are an
/// edge in 2D, which is drawn out along z into a wall.
void add_face(const std::vector<Position> &outline, std::uint32_t shell, Surface &surface);

/// The lower and the upper corner of the box around some places.
std::array<Position, 2> corners_around(const std::vector<Position> &places);

/// A run of cells along x whose centres lie inside a shell. The run may reach beyond the grid, or
/// be empty.
struct Chord
{
  int y;
  int z;
  std::uint32_t shell;
  int begin;
  int end;
};

/// The chords of all rows of a grid, row by row and shell by shell. A point on a shell counts as
/// moved a little towards +x, +y and +z. That holds exactly, so a row through an edge or a vertex
/// is like any other. The triangles may face either way.
std::vector<Chord> chords_of(const Surface &surface, const Grid &grid);
} // namespace perideal
