#pragma once

#include "base/lattice.h"

#include <perideal/grid/parameters.h>

#include <string>

namespace perideal
{
/// The relative tolerance on a grid's dimensions, wide enough for corners that were typed with
/// seven digits or stored in single precision.
constexpr double typing_tolerance = 1e-6;

inline Box cells_of(const Grid &grid)
{
  return {{}, grid.points};
}

inline Position centre_of(const Grid &grid, const Cell &cell)
{
  Position x{};
  for (int a = 0; a < grid.dimension; ++a)
    x[a] = grid.lower_corner[a] + (cell[a] + 0.5) * grid.spacing;
  return x;
}

/// The inverse of centre_of(): a position counted in spacings from the first point.
inline Position in_cells(const Grid &grid, const Position &x)
{
  Position place{};
  for (int a = 0; a < grid.dimension; ++a)
    place[a] = (x[a] - grid.lower_corner[a]) / grid.spacing - 0.5;
  return place;
}

/// V: the volume of a cell, per unit thickness in 2D.
inline double cell_volume(const Grid &grid)
{
  return std::pow(grid.spacing, grid.dimension);
}

/// The volume that a point stands for, with the thickness of a 2D body. It turns a density at the
/// point into a total.
inline double point_volume(const Grid &grid)
{
  return cell_volume(grid) * grid.thickness;
}

/// The cells of the grid whose centres lie between two positions, and up to one more on each side.
Box cells_between(const Grid &grid, const Position &lower, const Position &upper);

/// Throws an InputError for a grid that makes no sense.
void check(const Grid &grid);

/// The value of a function at a point. If it is not finite, throws an InputError for `entry`.
double finite_value(const Function &function, const Grid &grid, const Cell &cell, double t,
                    const std::string &entry);

/// Throws an InputError for `entry` unless the value is finite and above zero.
void require_positive(double value, const std::string &entry);
} // namespace perideal
