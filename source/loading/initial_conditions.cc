#include "loading/initial_conditions.h"

namespace perideal
{
void interpolate(const PointSet &points, const Function &function, const std::string &entry,
                 double *field)
{
  points.communicator().together([&] {
    for (const Tile &tile : points.tiles())
      tile.for_each_point([&](const Cell &cell, std::uint32_t point) {
        field[tile.place.first + point] = finite_value(function, points.grid(), cell, 0, entry);
      });
  });
}

void interpolate(const PointSet &points, const InitialConditions &conditions, Vector &u, Vector *v)
{
  const std::size_t n = points.n_owned_points();
  for (int a = 0; a < points.dim(); ++a)
    interpolate(points, conditions.displacement[a], "Initial conditions/Displacement",
                values(u) + a * n);
  for (int a = 0; a < points.dim() && v != nullptr; ++a)
    interpolate(points, conditions.velocity[a], "Initial conditions/Velocity", values(*v) + a * n);
}
} // namespace perideal
