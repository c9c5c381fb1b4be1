#include "geometry/grid_fit.h"

#include "base/text.h"
#include "grid/grid.h"

#include <perideal/base/errors.h>

namespace perideal
{
namespace
{
/// `to_whole` turns the part's length in spacings into the number of cells.
Grid centred_grid(const GeometrySource &source, int dimension, double spacing,
                  double (*to_whole)(double))
{
  require_positive(spacing, "Grid/Spacing");
  const std::array<Position, 2> corners = source.corners(spacing);
  Grid grid{dimension, {}, spacing};
  for (int a = 0; a < dimension; ++a) {
    const double size = corners[1][a] - corners[0][a];
    const double count = std::max(1., to_whole(size / spacing));
    if (!(count < 1e9))
      throw InputError("Grid/Spacing",
                       concat("gives ", count, " points along ", "xyz"[a], ", where the part is ",
                              size, " long. If it has other units, set Geometry/Scale."));
    grid.points[a] = static_cast<int>(count);
    const double spare = count * spacing - size;
    const bool fits =
        -typing_tolerance * count * spacing <= spare && spare <= typing_tolerance * size;
    grid.lower_corner[a] = corners[0][a] - (fits ? 0 : spare / 2);
  }
  return grid;
}
} // namespace

Grid grid_around(const GeometrySource &source, int dimension, double spacing)
{
  // The tolerance makes a length of n + ½ cells round up in any units.
  return centred_grid(source, dimension, spacing,
                      [](double cells) { return std::floor(cells + 0.5 + 1e-4); });
}

Grid grid_covering(const GeometrySource &source, int dimension, double spacing)
{
  return centred_grid(source, dimension, spacing,
                      [](double cells) { return std::ceil(cells * (1 - typing_tolerance)); });
}
} // namespace perideal
