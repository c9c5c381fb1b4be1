#include "geometry/surface_source.h"

#include "geometry/labels.h"

namespace perideal
{
namespace
{
/// An affine map of a box into a grid of unit cells that is very fine along x. It shears the box,
/// so that the grid's rows are parallel to no face that a designer would draw. The length of a
/// chord then is continuous from row to row, and the midpoint rule is of second order.
class ShearedView
{
public:
  ShearedView(const std::array<Position, 2> &box, int dim, int rows)
      : lower_(box[0]),
        size_(box[1] - box[0]), grid_{dim, {}, 1, {1 << 20, rows, dim == 3 ? rows : 1}}
  {
  }

  const Grid &grid() const { return grid_; }

  Surface image_of(Surface surface) const
  {
    for (Position &x : surface.vertices) {
      const double along = (x[0] - lower_[0]) / size_[0];
      for (int a = 0; a < grid_.dimension; ++a)
        x[a] = ((x[a] - lower_[a]) / size_[a] + slopes[a] * along) * cells_per_side(a);
    }
    return surface;
  }

  /// The volume in the box that is mapped to one cell.
  double volume_per_cell() const
  {
    double product = 1;
    for (int a = 0; a < grid_.dimension; ++a)
      product *= size_[a] / cells_per_side(a);
    return product;
  }

private:
  static constexpr Position slopes{0, 0.41421356, 0.30277564};

  double cells_per_side(int axis) const { return grid_.points[axis] / (1 + slopes[axis]); }

  Position lower_;
  Position size_;
  Grid grid_;
};
} // namespace

std::array<Position, 2> SurfaceSource::corners(double) const
{
  return corners_around(surface_.vertices);
}

void SurfaceSource::paint(const Grid &grid, const Painter &painter) const
{
  paint_chords(chords_of(surface_, grid), painter);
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
    const ShearedView view(box, dimension, rows);
    const std::vector<Chord> chords = chords_of(view.image_of(surface_), view.grid());
    if (chords.size() >= enough_chords || rows == 16 * first_rows) {
      const Labels inside(view.grid(), [&](const Painter &to) { paint_chords(chords, to); });
      return static_cast<double>(inside.n_cells()) * view.volume_per_cell();
    }
  }
}
} // namespace perideal
