#pragma once

#include "grid/point_set.h"

namespace perideal
{
/// A window that is filled from fields again and again, with zeros off the body. It remembers where
/// it is zero already, since the halo of a thin plate is mostly empty.
class GatheredWindow
{
public:
  GatheredWindow(const PointSet &points, int components);

  /// Copies a field to the window of a tile, and returns that.
  const double *gather(const Tile &tile, const double *field);

  /// Copies a field of at most three components, less `reference`, to the window of a tile in both
  /// precisions. Returns that, and the largest magnitude of a value in it.
  std::pair<Operand, double> gather_and_round(const Tile &tile, const double *field,
                                              const Position &reference);

private:
  /// A window, and the box of its cells outside which it is zero.
  template <typename Number>
  struct Copy
  {
    WindowOf<Number> window;
    Box used;
  };

  /// Sets all cells of a copy to zero that the points around a tile will not overwrite.
  template <typename Number>
  void clear_around_points(const Tile &tile, Copy<Number> &copy) const;

  const PointSet &points_;
  int components_;
  Copy<double> exact_;
  std::optional<Copy<float>> rounded_;
};
} // namespace perideal
