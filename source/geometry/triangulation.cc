#include "base/communicator.h"
#include "geometry/labelled_shells.h"

#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

namespace perideal
{
namespace
{
/// The corners of a face in their order around it, which is not deal.II's for a quadrilateral.
template <typename Face>
std::vector<Position> outline_of(const Face &face)
{
  std::vector<Position> outline;
  for (unsigned int k = 0; k < face->n_vertices(); ++k) {
    const auto &x = face->vertex(k);
    outline.push_back({x[0], x[1], x.dimension == 3 ? x[x.dimension - 1] : 0});
  }
  if (outline.size() == 4)
    std::swap(outline[2], outline[3]);
  return outline;
}

/// Unites the triangles of all ranks, whose shells are numbered by their material ids.
std::shared_ptr<const GeometrySource> gathered_shells(const Surface &local,
                                                      const Communicator &communicator)
{
  // A triangle travels as ten numbers: its material id, and its corners.
  const auto count = static_cast<std::int64_t>(10 * local.triangles.size());
  std::vector<double> numbers(communicator.sum(count));
  if (numbers.empty())
    throw std::invalid_argument("the mesh has no cell");
  auto mine = numbers.begin() + communicator.sum_before(count);
  for (const auto &[corners, material] : local.triangles) {
    *mine++ = material;
    for (const std::uint32_t corner : corners)
      mine = std::copy_n(local.vertices[corner].begin(), 3, mine);
  }
  numbers = communicator.merge(std::move(numbers));

  Surface whole;
  std::vector<std::int64_t> labels;
  std::map<double, std::uint32_t> shells;
  for (auto x = numbers.begin(); x != numbers.end(); x += 10) {
    const auto [shell, is_new] = shells.try_emplace(x[0], labels.size());
    if (is_new)
      labels.push_back(static_cast<std::int64_t>(x[0]));
    add_face({{x[1], x[2], x[3]}, {x[4], x[5], x[6]}, {x[7], x[8], x[9]}}, shell->second, whole);
  }
  return std::make_shared<LabelledShells>(std::move(whole), std::move(labels));
}
} // namespace

template <int dim>
std::shared_ptr<const GeometrySource> geometry_of(const dealii::Triangulation<dim, dim> &mesh)
{
  Surface local;
  for (const auto &cell : mesh.active_cell_iterators())
    for (unsigned int f = 0; cell->is_locally_owned() && f < cell->n_faces(); ++f)
      if (cell->at_boundary(f) || cell->neighbor(f)->level() != cell->level() ||
          !cell->neighbor(f)->is_active() ||
          cell->neighbor(f)->material_id() != cell->material_id())
        add_face(outline_of(cell->face(f)), cell->material_id(), local);
  return gathered_shells(local, Communicator(mesh.get_communicator()));
}

template std::shared_ptr<const GeometrySource> geometry_of(const dealii::Triangulation<2> &);
template std::shared_ptr<const GeometrySource> geometry_of(const dealii::Triangulation<3> &);
} // namespace perideal
