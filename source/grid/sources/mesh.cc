#include "base/communicator.h"
#include "grid/sources/surface.h"

#include <perideal/grid/geometry_source.h>

#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

namespace perideal
{
namespace
{
/// Each material of a mesh as a shell of the faces around it.
class MeshMaterials : public GeometrySource
{
public:
  /// Ten numbers for each triangle: its material, and its corners.
  explicit MeshMaterials(const std::vector<double> &numbers)
  {
    for (auto next = numbers.begin(); next != numbers.end(); next += 10) {
      const auto first = static_cast<std::uint32_t>(surface_.vertices.size());
      surface_.triangles.push_back(
          {{first, first + 1, first + 2}, static_cast<std::uint32_t>(next[0])});
      for (int k = 1; k < 10; k += 3)
        surface_.vertices.push_back({next[k], next[k + 1], next[k + 2]});
    }
  }

  std::array<Position, 2> corners(double) const override
  {
    return corners_around(surface_.vertices);
  }

  void paint(const Grid &grid, const Painter &painter) const override
  {
    for (const Chord &chord : chords_of(surface_, grid))
      painter({chord.begin, chord.y, chord.z}, chord.end - chord.begin, chord.shell);
  }

private:
  Surface surface_;
};

/// The corners of a face in their order around it. In 2D it is drawn out into a wall.
template <typename Face>
std::vector<Position> outline_of(const Face &face)
{
  const auto corner = [&](unsigned int k, double z) {
    const auto &x = face->vertex(k);
    return Position{x[0], x[1], x.dimension == 3 ? x[x.dimension - 1] : z};
  };
  if (face->n_vertices() == 2)
    return {corner(0, -1), corner(1, -1), corner(1, 2), corner(0, 2)};
  if (face->n_vertices() == 3)
    return {corner(0, 0), corner(1, 0), corner(2, 0)};
  return {corner(0, 0), corner(1, 0), corner(3, 0), corner(2, 0)};
}

/// As a fan around its centre, which is the nearest to a face that is not plane.
void add_triangles(const std::vector<Position> &outline, double material,
                   std::vector<double> &numbers)
{
  const Position centre = outline.size() == 3
                              ? outline[0]
                              : 0.25 * ((outline[0] + outline[2]) + (outline[1] + outline[3]));
  for (std::size_t k = 0; k < outline.size(); ++k) {
    numbers.push_back(material);
    for (const Position &x : {centre, outline[k], outline[(k + 1) % outline.size()]})
      numbers.insert(numbers.end(), x.begin(), x.end());
  }
}
} // namespace

template <int dim>
std::shared_ptr<const GeometrySource> geometry_of(const dealii::Triangulation<dim, dim> &mesh)
{
  std::vector<double> numbers;
  for (const auto &cell : mesh.active_cell_iterators())
    for (unsigned int f = 0; cell->is_locally_owned() && f < cell->n_faces(); ++f)
      if (cell->at_boundary(f) || cell->neighbor(f)->level() != cell->level() ||
          !cell->neighbor(f)->is_active() ||
          cell->neighbor(f)->material_id() != cell->material_id())
        add_triangles(outline_of(cell->face(f)), cell->material_id(), numbers);

  const Communicator communicator(mesh.get_communicator());
  const auto count = static_cast<std::int64_t>(numbers.size());
  std::vector<double> all(communicator.sum(count));
  std::copy(numbers.begin(), numbers.end(), all.begin() + communicator.sum_before(count));
  if (all.empty())
    throw std::invalid_argument("the mesh has no cell");
  return std::make_shared<MeshMaterials>(communicator.merge(std::move(all)));
}

template std::shared_ptr<const GeometrySource> geometry_of(const dealii::Triangulation<2> &);
template std::shared_ptr<const GeometrySource> geometry_of(const dealii::Triangulation<3> &);
} // namespace perideal
