#include <perideal/coupling/point_mesh.h>

#include "coupling/positions.h"
#include "library/solid_parts.h"

// CellData is defined in the first of these headers up to deal.II 9.6, and then in the second.
#include <deal.II/grid/tria_description.h>
#if __has_include(<deal.II/grid/cell_data.h>)
#include <deal.II/grid/cell_data.h>
#endif

#include <unordered_map>

namespace perideal
{
template <int dim>
void create_point_mesh(const Solid &solid, dealii::Triangulation<dim> &mesh)
{
  require_dimension(solid, dim);
  const Grid &grid = solid.grid();
  const Box corners{{}, grid.points + Cell{1, 1, 1}};
  std::unordered_map<std::size_t, unsigned int> numbers;
  std::vector<dealii::Point<dim>> vertices;
  std::vector<dealii::CellData<dim>> cells;
  for (const Tile &tile : SolidAccess::system(solid).body->points().tiles())
    tile.for_each_point([&](const Cell &cell, std::uint32_t) {
      dealii::CellData<dim> &data = cells.emplace_back();
      for (int k = 0; k < 1 << dim; ++k) {
        const Cell corner = cell + Box{{}, {2, 2, 2}}.cell(k);
        const auto [place, is_new] = numbers.emplace(corners.index(corner), vertices.size());
        if (is_new)
          vertices.push_back(as_point<dim>(grid.lower_corner + grid.spacing * corner));
        data.vertices[k] = place->second;
      }
    });
  if (!cells.empty())
    mesh.create_triangulation(vertices, cells, {});
}

template void create_point_mesh(const Solid &, dealii::Triangulation<2> &);
template void create_point_mesh(const Solid &, dealii::Triangulation<3> &);
} // namespace perideal
