#include "physics/cracks/crack_mesh.h"

namespace perideal
{
namespace
{
/// The elements that meet at each corner of a cell.
struct Junctions
{
  Junctions(const std::vector<CrackElement> &elements, int dim)
      : of_corners(elements.size() << (dim - 1))
  {
    // A corner is named by the cell of which it is the lowest.
    std::vector<std::pair<Cell, std::size_t>> all;
    all.reserve(of_corners.size());
    for (const CrackElement &element : elements) {
      const Cell first = element.cell + step_along(element.axis);
      const Cell along = step_along((element.axis + 1) % dim);
      const Cell across = step_along((element.axis + 2) % 3);
      const std::array<Cell, 4> around{first, first + along, first + along + across,
                                       first + across};
      for (int i = 0; i < 1 << (dim - 1); ++i)
        all.emplace_back(around[i], all.size());
    }
    std::sort(all.begin(), all.end());
    for (const auto &[cell, corner] : all) {
      if (cells.empty() || cells.back() != cell) {
        cells.push_back(cell);
        starts.push_back(members.size());
      }
      members.push_back(corner >> (dim - 1));
      of_corners[corner] = static_cast<std::int64_t>(cells.size()) - 1;
    }
    starts.push_back(members.size());
  }

  template <typename Action>
  void for_each_element(std::size_t junction, const Action &action) const
  {
    std::for_each(members.data() + starts[junction], members.data() + starts[junction + 1], action);
  }

  std::vector<Cell> cells;
  /// The elements of all junctions, and where those of each start.
  std::vector<std::size_t> members;
  std::vector<std::size_t> starts;
  /// The junction at each corner of each element.
  std::vector<std::int64_t> of_corners;
};

/// The mean of the planes of an element and of those around it that belong to the same crack.
CrackPlane mean_plane(const std::vector<CrackElement> &elements, const Junctions &junctions,
                      std::size_t index)
{
  constexpr double least_cosine = 0.7;
  const CrackPlane &own = elements[index].plane;
  const std::size_t n_corners = junctions.of_corners.size() / elements.size();
  Position normals{};
  double heights = 0;
  int count = 0;
  for (std::size_t corner = n_corners * index; corner < n_corners * (index + 1); ++corner)
    junctions.for_each_element(junctions.of_corners[corner], [&](std::size_t other) {
      const CrackPlane &plane = elements[other].plane;
      if (const double cosine = dot(plane.normal, own.normal); std::abs(cosine) > least_cosine) {
        const Position normal = std::copysign(1., cosine) * plane.normal;
        normals = normals + normal;
        // Both ends of an arc of a circle have the same height along their mean normal.
        heights += dot(plane.place - own.place, 0.5 * (normal + own.normal));
        ++count;
      }
    });
  return {own.place + heights / count * own.normal, unit(normals)};
}

/// The mean of the nearest places to a corner on the planes of its elements. A corner on a face of
/// the grid stays on that, unless the crack runs along it.
Position node_at(const Grid &grid, const std::vector<CrackElement> &elements,
                 const Junctions &junctions, std::size_t junction)
{
  const Cell &cell = junctions.cells[junction];
  const Position corner = 1. * cell - 0.5 * diagonal_step(grid.dimension);
  Position shifts{};
  int count = 0;
  junctions.for_each_element(junction, [&](std::size_t element) {
    const CrackPlane &plane = elements[element].plane;
    Position way = plane.normal;
    for (int a = 0; a < grid.dimension; ++a)
      way[a] = cell[a] == 0 || cell[a] == grid.points[a] ? 0 : way[a];
    constexpr double least_square = 0.1;
    shifts = shifts - plane.height_of(corner) / std::max(dot(way, way), least_square) * way;
    ++count;
  });
  return corner + 1. / count * shifts;
}
} // namespace

CrackMesh::CrackMesh(const Grid &grid, std::vector<CrackElement> rough_elements)
    : elements(std::move(rough_elements)),
      corners_per_element(std::size_t{1} << (grid.dimension - 1))
{
  Junctions junctions(elements, grid.dimension);
  // The passes reach about as far as the steps of the grid disturb the planes.
  constexpr int n_passes = 4;
  std::vector<CrackPlane> planes(elements.size());
  for (int pass = 0; pass < n_passes; ++pass) {
    for_each_part_of(elements.size(), [&](std::size_t, std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i)
        planes[i] =
            elements[i].is_on_facet ? elements[i].plane : mean_plane(elements, junctions, i);
    });
    for (std::size_t i = 0; i < elements.size(); ++i)
      elements[i].plane = planes[i];
  }
  for (std::size_t junction = 0; junction < junctions.cells.size(); ++junction)
    nodes.push_back(node_at(grid, elements, junctions, junction));
  corners = std::move(junctions.of_corners);
}
} // namespace perideal
