#include "geometry/surface.h"

#include <perideal/base/errors.h>

#include <tuple>

namespace perideal
{
namespace
{
/// Coordinates are whole multiples of a small part of a cell, so that areas have no rounding.
using Snapped = std::array<std::int64_t, 3>;
__extension__ using Area = __int128;
constexpr std::int64_t cell_length = 1 << 16;
/// The greatest distance of a vertex from the grid, in cells, for which no area overflows.
constexpr double farthest_vertex = 1e9;

Snapped snapped(const Grid &grid, const Position &x)
{
  Position place = in_cells(grid, x);
  if (grid.dimension == 2)
    place[2] = x[2];
  if (!(norm(place) < farthest_vertex))
    throw InputError("Geometry/File", "the part reaches more than a billion spacings beyond the "
                                      "grid. If it has other units, set Geometry/Scale.");
  return {std::llround(place[0] * cell_length), std::llround(place[1] * cell_length),
          std::llround(place[2] * cell_length)};
}

/// Twice the signed area of a triangle, seen along x.
Area area_of(const Snapped &a, const Snapped &b, const Snapped &c)
{
  return Area{b[1] - a[1]} * (c[2] - a[2]) - Area{b[2] - a[2]} * (c[1] - a[1]);
}

/// Whether the row through `p`, moved by ε along y and ε² along z, passes to the left of an edge.
bool is_left_of(const Snapped &a, const Snapped &b, const Snapped &p)
{
  const Area area = area_of(a, b, p);
  return area != 0 ? area > 0 : a[2] != b[2] ? a[2] > b[2] : b[1] > a[1];
}

int first_cell_from(double coordinate)
{
  return static_cast<int>(std::ceil(coordinate / cell_length));
}

/// The rows of the layer at `z` between which a triangle's outline passes, and one more on each
/// side.
std::pair<int, int> rows_near(const std::array<Snapped, 3> &corners, std::int64_t z)
{
  double low = farthest_vertex * cell_length;
  double high = -low;
  for (int i = 0; i < 3; ++i)
    if (const Snapped &a = corners[i], &b = corners[(i + 1) % 3]; (a[2] <= z) != (b[2] <= z)) {
      const double y = static_cast<double>(a[1]) + static_cast<double>(b[1] - a[1]) *
                                                       static_cast<double>(z - a[2]) /
                                                       static_cast<double>(b[2] - a[2]);
      low = std::min(low, y);
      high = std::max(high, y);
    }
  return {first_cell_from(low) - 1, first_cell_from(high) + 1};
}

/// Adds a chord that begins at the triangle for each row through it.
void add_crossings(std::array<Snapped, 3> corners, std::uint32_t shell, const Cell &points,
                   std::vector<Chord> &crossings)
{
  if (area_of(corners[0], corners[1], corners[2]) < 0)
    std::swap(corners[1], corners[2]);
  const auto &[a, b, c] = corners;
  const auto area = static_cast<double>(area_of(a, b, c));
  const auto [bottom, top] = std::minmax({a[2], b[2], c[2]});
  const int end_z = area == 0 ? 0 : std::min(points[2], first_cell_from(static_cast<double>(top)));
  for (int z = std::max(0, first_cell_from(static_cast<double>(bottom))); z < end_z; ++z) {
    const auto [first_y, end_y] = rows_near(corners, z * cell_length);
    for (int y = std::max(0, first_y); y < std::min(points[1], end_y); ++y)
      if (const Snapped p{0, y * cell_length, z * cell_length};
          is_left_of(a, b, p) && is_left_of(b, c, p) && is_left_of(c, a, p)) {
        const double ahead =
            (static_cast<double>(area_of(c, a, p)) * static_cast<double>(b[0] - a[0]) +
             static_cast<double>(area_of(a, b, p)) * static_cast<double>(c[0] - a[0])) /
            area;
        crossings.push_back(
            {y, z, shell, first_cell_from(static_cast<double>(a[0]) + std::round(ahead)), 0});
      }
  }
}
} // namespace

void add_face(const std::vector<Position> &outline, std::uint32_t shell, Surface &surface)
{
  std::vector<Position> &vertices = surface.vertices;
  const auto first = static_cast<std::uint32_t>(vertices.size());
  if (outline.size() == 2)
    for (const auto &[end, z] : {std::pair(0, -1.), {1, -1.}, {1, 2.}, {0, 2.}})
      vertices.push_back({outline[end][0], outline[end][1], z});
  else
    vertices.insert(vertices.end(), outline.begin(), outline.end());
  if (outline.size() == 3) {
    surface.triangles.push_back({{first, first + 1, first + 2}, shell});
    return;
  }
  const Position *const x = &vertices[first];
  vertices.push_back(0.25 * ((x[0] + x[2]) + (x[1] + x[3])));
  for (std::uint32_t k = 0; k < 4; ++k)
    surface.triangles.push_back({{first + 4, first + k, first + (k + 1) % 4}, shell});
}

std::array<Position, 2> corners_around(const std::vector<Position> &places)
{
  std::array<Position, 2> corners{places.at(0), places.at(0)};
  for (const Position &x : places)
    for (int a = 0; a < 3; ++a) {
      corners[0][a] = std::min(corners[0][a], x[a]);
      corners[1][a] = std::max(corners[1][a], x[a]);
    }
  return corners;
}

std::vector<Chord> chords_of(const Surface &surface, const Grid &grid)
{
  std::vector<Snapped> vertices;
  vertices.reserve(surface.vertices.size());
  for (const Position &x : surface.vertices)
    vertices.push_back(snapped(grid, x));

  std::vector<Chord> chords;
  for (const auto &[corners, shell] : surface.triangles)
    add_crossings({vertices[corners[0]], vertices[corners[1]], vertices[corners[2]]}, shell,
                  grid.points, chords);
  std::sort(chords.begin(), chords.end(), [](const Chord &a, const Chord &b) {
    return std::tie(a.z, a.y, a.shell, a.begin) < std::tie(b.z, b.y, b.shell, b.begin);
  });

  // A row leaves a closed shell as often as it enters it.
  for (std::size_t i = 0; 2 * i + 1 < chords.size(); ++i) {
    chords[2 * i].end = chords[2 * i + 1].begin;
    chords[i] = chords[2 * i];
  }
  chords.resize(chords.size() / 2);
  return chords;
}
} // namespace perideal
