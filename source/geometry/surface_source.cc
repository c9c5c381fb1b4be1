#include "geometry/surface_source.h"

#include "geometry/labels.h"

namespace perideal
{
namespace
{
/// The slopes by which a box is sheared, so that the rows of a grid are parallel to no face that a
/// designer would draw. The length of a chord then is continuous from row to row, and the midpoint
/// rule is of second order.
constexpr Position shear_slopes{0, 0.41421356, 0.30277564};

/// The number of cells that a side of the box spans, once the sheared box is fitted into a grid.
double cells_per_side(const Grid &grid, int axis)
{
  return grid.points[axis] / (1 + shear_slopes[axis]);
}

/// The image of a surface under the affine map that shears its box into a grid of unit cells.
Surface sheared(Surface surface, const std::array<Position, 2> &box, const Grid &grid)
{
  const Position size = box[1] - box[0];
  for (Position &x : surface.vertices) {
    const double along = (x[0] - box[0][0]) / size[0];
    for (int a = 0; a < grid.dimension; ++a)
      x[a] = ((x[a] - box[0][a]) / size[a] + shear_slopes[a] * along) * cells_per_side(grid, a);
  }
  return surface;
}
} // namespace

std::array<Position, 2> SurfaceSource::corners(double) const
{
  return corners_around(surface_.vertices);
}

void SurfaceSource::paint(const Grid &grid, const Painter &painter) const
{
  paint_chords(chords_of(surface_, grid), painter);
}

std::vector<std::array<Position, 3>> SurfaceSource::triangles() const
{
  std::vector<std::array<Position, 3>> all;
  all.reserve(surface_.triangles.size());
  for (const Surface::Triangle &triangle : surface_.triangles) {
    const auto &[a, b, c] = triangle.corners;
    all.push_back({surface_.vertices[a], surface_.vertices[b], surface_.vertices[c]});
  }
  return all;
}

std::optional<double> SurfaceSource::volume(int dimension) const
{
  const std::array<Position, 2> box = corners_around(surface_.vertices);
  for (int a = 0; a < dimension; ++a)
    if (!(box[1][a] > box[0][a]))
      return 0;

  // A part that fills little of its box needs more rows.
  const std::size_t enough_chords = dimension == 3 ? 30000 : 2000;
  const int first_rows = dimension == 3 ? 256 : 4096;
  for (int rows = first_rows;; rows *= 2) {
    // The grid is very fine along x.
    const Grid grid{dimension, {}, 1, {1 << 20, rows, dimension == 3 ? rows : 1}};
    const std::vector<Chord> chords = chords_of(sheared(surface_, box, grid), grid);
    if (chords.size() >= enough_chords || rows == 16 * first_rows) {
      double volume_per_cell = 1;
      for (int a = 0; a < dimension; ++a)
        volume_per_cell *= (box[1][a] - box[0][a]) / cells_per_side(grid, a);
      const Labels inside(grid, [&](const Painter &to) { paint_chords(chords, to); });
      return static_cast<double>(inside.n_cells()) * volume_per_cell;
    }
  }
}
} // namespace perideal
