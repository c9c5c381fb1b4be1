#include "loading/initial_conditions.h"

namespace perideal
{
namespace
{
void interpolate(const PointSet &points, const VectorFunction &function, const std::string &entry,
                 Vector &field)
{
  points.communicator().together([&] {
    for (const Tile &tile : points.tiles())
      for (int a = 0; a < points.dim(); ++a) {
        double *const component = values(field) + tile.offset(points.dim(), a);
        tile.for_each_point([&](const Cell &cell, std::uint32_t point) {
          component[point] = finite_value(function[a], points.grid(), cell, 0, entry);
        });
      }
  });
}
} // namespace

void interpolate(const PointSet &points, const InitialConditions &conditions, Vector &u, Vector *v)
{
  interpolate(points, conditions.displacement, "Initial conditions/Displacement", u);
  if (v != nullptr)
    interpolate(points, conditions.velocity, "Initial conditions/Velocity", *v);
}
} // namespace perideal
