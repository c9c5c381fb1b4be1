#include "model/cracks.h"

#include <perideal/base/errors.h>

#include <atomic>

namespace perideal
{
namespace
{
struct HalfSpace
{
  Position origin;
  Position normal;

  double height(const Position &x) const { return dot(x - origin, normal); }
  bool holds(const Position &x) const { return height(x) >= -geometric_tolerance; }
};

/// A flat piece of a crack: a line segment in 2D, or a convex polygon in 3D. It is the part of the
/// plane that bounds `above` which lies within all `borders`. Lengths are in cells.
struct Facet
{
  HalfSpace above;
  std::vector<HalfSpace> borders;

  bool is_within(double distance, const Position &x) const
  {
    return std::abs(above.height(x)) <= distance &&
           std::all_of(borders.begin(), borders.end(),
                       [&](const HalfSpace &border) { return border.height(x) >= -distance; });
  }

  bool cuts(Position a, Position b) const
  {
    if (above.holds(a) == above.holds(b))
      return false;
    if (above.holds(a))
      std::swap(a, b); // so that both ends of a bond do the same arithmetic
    const double share = std::min(1., above.height(a) / (above.height(a) - above.height(b)));
    const Position crossing = a + share * (b - a);
    return std::all_of(borders.begin(), borders.end(),
                       [&](const HalfSpace &border) { return border.holds(crossing); });
  }
};

/// Orients a normal so that its last non-zero component is positive.
Position upward(const Position &normal)
{
  int last = 2;
  while (last > 0 && std::abs(normal[last]) <= geometric_tolerance)
    --last;
  return std::copysign(1., normal[last]) * normal;
}

std::vector<Facet> polyline_facets(const std::vector<Position> &vertices, const std::string &entry)
{
  if (vertices.size() < 2)
    throw InputError(entry, "a crack in 2D needs at least two different vertices: x, y; x, y.");
  std::vector<Facet> facets;
  for (std::size_t i = 1; i < vertices.size(); ++i) {
    const Position along = unit(vertices[i] - vertices[i - 1]);
    facets.push_back({{vertices[i], upward({-along[1], along[0], 0})},
                      {{vertices[i - 1], along}, {vertices[i], -1. * along}}});
  }
  return facets;
}

Facet polygon_facet(std::vector<Position> vertices, const std::string &entry)
{
  if (vertices.size() > 1 && norm(vertices.back() - vertices.front()) <= geometric_tolerance)
    vertices.pop_back();
  Position area{};
  double size = 0;
  for (std::size_t i = 2; i < vertices.size(); ++i) {
    area = area + cross(vertices[i - 1] - vertices[0], vertices[i] - vertices[0]);
    size = std::max(size, norm(vertices[i] - vertices[0]));
  }
  if (!(norm(area) > geometric_tolerance * size * size))
    throw InputError(entry, "a crack in 3D is a plane convex polygon. Give at least three vertices "
                            "that are not in line, in their order around it.");
  const Position normal = unit(area);
  Facet facet{{vertices[0], upward(normal)}, {}};
  for (std::size_t i = 0; i < vertices.size(); ++i) {
    const Position along = vertices[(i + 1) % vertices.size()] - vertices[i];
    facet.borders.push_back({vertices[i], unit(cross(normal, along))});
  }
  // The tolerance lets vertices pass that were typed with six digits.
  for (const Position &vertex : vertices)
    if (!facet.is_within(1e-5 * size, vertex))
      throw InputError(entry,
                       "the polygon is not plane and convex. Give its vertices in their order "
                       "around it, or split it into several cracks.");
  return facet;
}

std::vector<Facet> facets_of(const Crack &crack, const Grid &grid, const std::string &entry)
{
  std::vector<Position> vertices;
  for (const Position &vertex : crack.vertices)
    if (const Position place = in_cells(grid, vertex);
        vertices.empty() || norm(place - vertices.back()) > geometric_tolerance)
      vertices.push_back(place);
  if (grid.dimension == 2)
    return polyline_facets(vertices, entry);
  return {polygon_facet(vertices, entry)};
}

/// Whether a facet cuts a bond or one of its mirror images. A bond and its images then share their
/// fate, even where a point lies on the facet.
bool cuts_any_image(const Facet &facet, const Grid &grid, const Cell &a, const Cell &b)
{
  const Reflection onto = Reflection::onto(grid, a);
  const Cell near = onto(a);
  const Cell far = onto(b);
  const Reflection across = Reflection::onto(grid, far);
  bool is_cut = facet.cuts(1. * near, 1. * far);
  for (unsigned axes = 1; axes < 8 && !is_cut && !across.is_identity(); ++axes) {
    Reflection part;
    for (int axis = 0; axis < 3; ++axis)
      if ((axes >> axis & 1U) != 0) {
        part.sign[axis] = across.sign[axis];
        part.shift[axis] = across.shift[axis];
      }
    is_cut = facet.cuts(1. * part(near), 1. * part(far));
  }
  return is_cut;
}
} // namespace

void cut_crack(const PointSet &points, const std::vector<Bond> &family, const Crack &crack,
               RemovedBonds &removed)
{
  const std::string entry = "Cracks/" + crack.name + "/Vertices";
  const double longest = family.empty() ? 0 : norm(family.back().offset) + 1e-6;
  std::atomic<std::int64_t> cut = 0;
  for (const Facet &facet : facets_of(crack, points.grid(), entry))
    points.for_each_tile([&](const Tile &tile) {
      const Box &box = tile.box();
      if (!facet.is_within(longest + norm(box.shape()) / 2,
                           0.5 * (box.lower + box.upper - Cell{1, 1, 1})))
        return;
      cut += remove_bonds(
          removed, points, tile, family, false,
          [&](const Cell &cell) { return facet.is_within(longest, 1. * cell); },
          [&](const Cell &cell, const Bond &bond) {
            return cuts_any_image(facet, points.grid(), cell, cell + bond.offset);
          });
    });
  if (points.communicator().sum(cut.load()) == 0)
    throw InputError(entry, "the crack cuts no bond. It must pass between points of the body.");
}

std::function<bool(const Cell &, const Cell &)> crossing_test(const Grid &grid, const Crack &crack)
{
  return [grid, facets = facets_of(crack, grid, "")](const Cell &a, const Cell &b) {
    return std::any_of(facets.begin(), facets.end(),
                       [&](const Facet &facet) { return cuts_any_image(facet, grid, a, b); });
  };
}
} // namespace perideal
