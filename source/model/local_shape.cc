#include "model/local_shape.h"

namespace perideal
{
namespace
{
/// The share from 0 to 1 at which `holds(share)` turns from true to false, to twelve digits.
template <typename Test>
double turning_share(const Test &holds)
{
  constexpr int bisections = 40;
  double inside = 0;
  double outside = 1;
  for (int i = 0; i < bisections; ++i) {
    const double middle = (inside + outside) / 2;
    (holds(middle) ? inside : outside) = middle;
  }
  return (inside + outside) / 2;
}

/// The number, or zero if it is no more than the error of the bisections.
double without_noise(double number)
{
  return std::abs(number) < 1e-6 ? 0 : number;
}
} // namespace

std::vector<Position> LocalShape::tangents_of(const Position &direction) const
{
  const Position first =
      unit(cross(1. * step_along(std::abs(direction[2]) < 0.8 ? 2 : 0), direction));
  if (dim_ == 2)
    return {first};
  return {first, cross(direction, first)};
}

std::optional<Position> LocalShape::exit_of(const Position &from, const Position &path) const
{
  // The path may cross a narrow gap and end in the body again.
  const int n_legs = static_cast<int>(std::ceil(4 * norm(path)));
  const Position leg = (1. / n_legs) * path;
  for (int i = 0; i < n_legs; ++i)
    if (const Position start = from + (1. * i) * leg; !holds_(start + leg))
      return start + turning_share([&](double share) { return holds_(start + share * leg); }) * leg;
  return std::nullopt;
}

std::optional<SurfacePlane> LocalShape::plane_at(const Position &place, const Position &outward,
                                                 double radius) const
{
  if (!holds_(place - radius * outward) || holds_(place + radius * outward))
    return std::nullopt;
  std::vector<std::array<Position, 2>> chords;
  for (const Position &tangent : tangents_of(outward)) {
    std::array<Position, 2> &ends = chords.emplace_back();
    for (const int side : {0, 1}) {
      // This way leads around the place, from inside the body to outside.
      const auto way = [&](double share) {
        const double rise = 2 * share - 1;
        return radius * (rise * outward + (2 * side - 1) * (1 - std::abs(rise)) * tangent);
      };
      ends[side] = way(turning_share([&](double share) { return holds_(place + way(share)); }));
    }
  }
  Position normal = cross(chords[0][1] - chords[0][0],
                          dim_ == 2 ? Position{0, 0, 1} : chords[1][1] - chords[1][0]);
  if (!(dot(normal, outward) > 0))
    return std::nullopt;
  normal = unit(normal);
  for (double &component : normal)
    component = without_noise(component);
  normal = unit(normal);
  double curvature = 0;
  for (const auto &[a, b] : chords)
    curvature -= 4 * dot(normal, a + b) / dot(b - a, b - a) / (dim_ - 1);
  return SurfacePlane{normal, dot(normal, place), without_noise(curvature)};
}

std::optional<SurfacePlane> LocalShape::plane_across(const Position &from,
                                                     const Position &path) const
{
  // A surface that bends more sharply than this has an edge within the wider radius.
  constexpr double sharpest = 0.5;
  constexpr double wide = 1e-2;
  constexpr double narrow = 1e-5;
  const std::optional<Position> exit = exit_of(from, path);
  if (!exit)
    return std::nullopt;
  std::optional<SurfacePlane> plane = plane_at(*exit, unit(path), wide);
  if (plane && std::abs(plane->curvature) < sharpest)
    return plane;
  plane = plane_at(*exit, unit(path), narrow);
  if (plane)
    plane->curvature = 0;
  return plane;
}

bool LocalShape::is_face_of_cell(const Position &step) const
{
  // The margin lets faces pass whose places were stored in single precision.
  constexpr double margin = 1e-4;
  const auto is_on_face = [&](const Position &aside) {
    return holds_(aside + (0.5 - margin) * step) && !holds_(aside + (0.5 + margin) * step);
  };
  const std::vector<Position> tangents = tangents_of(step);
  return is_on_face({}) && std::all_of(tangents.begin(), tangents.end(), [&](const Position &t) {
           return is_on_face(0.45 * t) && is_on_face(-0.45 * t);
         });
}

std::optional<SurfacePlane> LocalShape::face_towards(const Cell &step) const
{
  if (is_face_of_cell(1. * step))
    return SurfacePlane{1. * step, 0.5};
  std::optional<SurfacePlane> plane = plane_across({}, 1. * step);
  // On a curved face, each path along the normal leads nearer to the nearest place.
  constexpr int refinements = 2;
  for (int i = 0; i < refinements && plane && plane->curvature != 0; ++i)
    if (const std::optional<SurfacePlane> nearer = plane_across({}, 1.25 * plane->normal);
        nearer && are_of_one_face(nearer->normal, plane->normal))
      plane = nearer;
  return plane;
}

std::vector<SurfacePlane> LocalShape::faces_beside(const SurfacePlane &face) const
{
  // These paths run half a cell below the face, and meet each square face within half a cell.
  const Position start = (face.depth - 0.5) * face.normal;
  const double length = 0.49 * std::sqrt(dim_ - 1);
  std::vector<SurfacePlane> found;
  if (holds_(start))
    for (const Position &tangent : tangents_of(face.normal))
      for (const double sign : {-1, 1})
        if (const std::optional<SurfacePlane> plane = plane_across(start, sign * length * tangent))
          found.push_back(*plane);
  return found;
}
} // namespace perideal
