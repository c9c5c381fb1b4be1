#include "grid/mirrors.h"

#include "base/text.h"

#include <perideal/base/errors.h>

#include <tuple>

namespace perideal
{
namespace
{
const std::string symmetry_entry = "Geometry/Symmetry";

std::string name_of(const GridFace &face)
{
  return {face.sign < 0 ? '-' : '+', static_cast<char>('x' + face.axis)};
}
} // namespace

Mirrors::Mirrors(const Grid &grid, const std::vector<GridFace> &faces)
    : grid_(grid), unfolded_(cells_of(grid))
{
  for (const GridFace &face : faces) {
    if (face.axis < 0 || face.axis >= grid.dimension || std::abs(face.sign) != 1)
      throw InputError(symmetry_entry,
                       concat("names a face that a grid in ", grid.dimension, "D does not have."));
    if (has(face.axis, face.sign))
      throw InputError(symmetry_entry, "names the face " + name_of(face) + " twice.");
    faces_.push_back(face);
  }
  std::sort(faces_.begin(), faces_.end(), [](const GridFace &a, const GridFace &b) {
    return std::tie(a.axis, a.sign) < std::tie(b.axis, b.sign);
  });
  for (const GridFace &face : faces_) {
    const int a = face.axis;
    for (Reflection reflection : std::vector<Reflection>(reflections_))
      if (reflection.sign[a] == 1) {
        reflection.add(face, grid);
        reflections_.push_back(reflection);
        unfolded_ = unfolded_.hull(reflection(cells_of(grid)));
      }
  }
}

bool Mirrors::has(int axis, int sign) const
{
  return std::any_of(faces_.begin(), faces_.end(),
                     [&](const GridFace &face) { return face.axis == axis && face.sign == sign; });
}

std::size_t Mirrors::index_of(const Cell &cell) const
{
  const Box cells = cells_of(grid_);
  if (empty())
    return cells.index(cell);
  const Reflection onto = Reflection::onto(grid_, cell);
  const auto found = std::find_if(reflections_.begin(), reflections_.end(),
                                  [&](const Reflection &one) { return one.shift == onto.shift; });
  return (found - reflections_.begin()) * cells.size() + cells.index(onto(cell));
}

Cell Mirrors::cell_at(std::size_t index) const
{
  const Box cells = cells_of(grid_);
  return reflections_[index / cells.size()](cells.cell(index % cells.size()));
}

std::string names_of(const std::vector<GridFace> &faces)
{
  std::vector<std::string> all(faces.size());
  std::transform(faces.begin(), faces.end(), all.begin(), name_of);
  return joined(all, ", ");
}

std::string described(const GridFace &face, const Grid &grid)
{
  const int a = face.axis;
  const double plane = grid.lower_corner[a] + (face.sign < 0 ? 0 : grid.spacing * grid.points[a]);
  const bool is_zero = std::abs(plane) < geometric_tolerance * grid.spacing;
  return concat(name_of(face), " (", "xyz"[a], " = ", is_zero ? 0 : plane, ")");
}

std::vector<GridFace> parse_faces(const std::string &text)
{
  std::vector<GridFace> faces;
  for (const std::string &name : split(text, ',')) {
    const std::size_t axis = name.size() == 2 ? std::string("xyzXYZ").find(name[1]) : 6;
    if (axis >= 6 || (name[0] != '-' && name[0] != '+'))
      throw InputError(symmetry_entry,
                       "'" + name +
                           "' is no face of the grid. Name faces such as -x for the lower " +
                           "one along x and +y for the upper one along y, with commas between.");
    faces.push_back({static_cast<int>(axis % 3), name[0] == '-' ? -1 : 1});
  }
  return faces;
}
} // namespace perideal
