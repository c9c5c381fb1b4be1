#pragma once

#include "grid/grid.h"

#include <vector>

namespace perideal
{
/// Triangles that make up closed shells.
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

/// The lower and the upper corner of the box around some places.
std::array<Position, 2> corners_around(const std::vector<Position> &places);

/// Cells along x whose centres lie inside a shell. It may reach beyond the grid, or be empty.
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
