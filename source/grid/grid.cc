#include "grid/grid.h"

#include "base/text.h"

#include <perideal/base/errors.h>

namespace perideal
{
Box cells_between(const Grid &grid, const Position &lower, const Position &upper)
{
  const Position first = in_cells(grid, lower);
  const Position last = in_cells(grid, upper);
  Box box;
  for (int a = 0; a < 3; ++a) {
    // With its arguments in this order, std::max turns NaN into 0.
    const auto on_grid = [&](double place) {
      return static_cast<int>(std::min<double>(grid.points[a], std::max(0., place)));
    };
    box.lower[a] = on_grid(std::floor(first[a]));
    box.upper[a] = on_grid(std::ceil(last[a]) + 1);
  }
  return box;
}

void check(const Grid &grid)
{
  if (grid.dimension != 2 && grid.dimension != 3)
    throw InputError("Dimension", "must be 2 or 3.");
  require_positive(grid.spacing, "Grid/Spacing");
  require_positive(grid.thickness, "Grid/Thickness");
  if (cells_of(grid).empty() || (grid.dimension == 2 && grid.points[2] != 1))
    throw InputError("Grid/Points", "needs at least one point on each of the grid's axes.");
  if (grid.dimension == 3 && grid.thickness != 1)
    throw InputError("Grid/Thickness", "has no meaning in 3D. Remove it.");
  constexpr double most_cells = 1e12;
  if (1. * grid.points[0] * grid.points[1] * grid.points[2] > most_cells)
    throw InputError("Grid", concat("has more than ", most_cells,
                                    " cells, far more than any memory holds. Use a coarser grid."));
}

double finite_value(const Function &function, const Grid &grid, const Cell &cell, double t,
                    const std::string &entry)
{
  const Position x = centre_of(grid, cell);
  const double value = function(x, t);
  if (!std::isfinite(value))
    throw InputError(entry, concat("is not finite at ", as_text(x, grid.dimension),
                                   function.varies_in_time() ? concat(" when t = ", t) : "", "."));
  return value;
}

void require_positive(double value, const std::string &entry)
{
  if (!(value > 0 && std::isfinite(value)))
    throw InputError(entry, concat("must be positive, but is ", value, "."));
}
} // namespace perideal
