#pragma once

#include "grid/mirrors.h"

namespace perideal
{
/// The two cells of a bond, in a form that is the same from both its ends. A bond through a mirror
/// is the same as its image, which has its other end on the grid.
struct BondEnds
{
  BondEnds(const Grid &grid, const Cell &near, const Cell &offset)
      : cells(std::minmax<Cell>({near, near + offset}))
  {
    const Reflection onto = Reflection::onto(grid, near + offset);
    if (const auto image = std::minmax<Cell>({onto(near), onto(near + offset)}); image < cells) {
      cells = image;
      reflection = onto;
    }
  }

  Position middle() const { return 0.5 * (cells.first + cells.second); }

  std::pair<Cell, Cell> cells;
  /// It takes `cells` back to the bond as it was given.
  Reflection reflection;
};
} // namespace perideal
