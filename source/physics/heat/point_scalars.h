#pragma once

#include "grid/tiled_vector.h"
#include "kernels/updates.h"

namespace perideal
{
/// The least and the greatest value of a scalar field on all ranks.
inline Interval bounds_over(const PointSet &points, const double *field)
{
  const std::size_t n = points.n_owned_points();
  const Interval own = n == 0 ? Interval{HUGE_VAL, -HUGE_VAL} : bounds_of(n, field);
  return {points.communicator().min(own.lowest), points.communicator().max(own.highest)};
}

/// A vector with one number at each point.
class PointScalars : public TiledVector
{
public:
  PointScalars() = default;
  explicit PointScalars(const Fields &fields) : TiledVector(fields, 1) {}

  /// Calls `action(place)` for each owned point, on all threads.
  template <typename Action>
  void for_each(const Action &action) const
  {
    points().for_each_tile([&](const Tile &tile) { for_each(tile, action); });
  }
  template <typename Action>
  static void for_each(const Tile &tile, const Action &action)
  {
    const std::size_t first = tile.offset(1, 0);
    for (std::size_t place = first, end = first + tile.size(); place < end; ++place)
      action(place);
  }

  Interval bounds() const { return bounds_over(points(), data()); }
};
} // namespace perideal
