#include "grid/gathered_window.h"

namespace perideal
{
GatheredWindow::GatheredWindow(const PointSet &points, int components)
    : points_(points), components_(components), exact_{Window(points.layout(), components), {}}
{
}

template <typename Number>
void GatheredWindow::clear_around_points(const Tile &tile, Copy<Number> &copy) const
{
  const Cell &corner = tile.box().lower;
  points_.fill_off_body(components_, {copy.used.lower + corner, copy.used.upper + corner}, corner,
                        Number{0}, copy.window.origin());
  const Box on_grid = points_.window_of(tile).intersection(points_.extent());
  copy.used = {on_grid.lower - corner, on_grid.upper - corner};
}

const double *GatheredWindow::gather(const Tile &tile, const double *field)
{
  clear_around_points(tile, exact_);
  double *const window = exact_.window.origin();
  points_.for_each_copy(components_, points_.window_of(tile), tile.box().lower,
                        [&](const BoxCopy &copy) { copy_box(copy, field, window); });
  return window;
}

std::pair<Operand, double> GatheredWindow::gather_and_round(const Tile &tile, const double *field,
                                                            const Position &reference)
{
  if (!rounded_)
    rounded_ = {WindowOf<float>(points_.layout(), components_), {}};
  clear_around_points(tile, exact_);
  clear_around_points(tile, *rounded_);
  double *const exact = exact_.window.origin();
  float *const rounded = rounded_->window.origin();
  double largest = 0;
  points_.for_each_copy(
      components_, points_.window_of(tile), tile.box().lower, [&](const BoxCopy &copy) {
        largest = std::max(largest, copy_and_round_box(copy, field, reference, exact, rounded));
      });
  return {{exact, rounded}, largest};
}
} // namespace perideal
