#pragma once

#include "grid/fields.h"

namespace perideal
{
/// Finds the values of a known point in fields of any width, from its place in a scalar field.
class FieldPlace
{
public:
  FieldPlace(const PointSet &points, std::size_t place)
      : place_(place), stride_(points.n_owned_points())
  {
    if (place < stride_)
      return;
    const std::vector<Tile> &halo = points.halo_tiles();
    const Tile &tile = *std::partition_point(halo.begin(), halo.end(), [&](const Tile &other) {
      return other.offset(1, 0) + other.size() <= place;
    });
    section_start_ = tile.place.section_start;
    stride_ = tile.place.section_size;
  }

  std::size_t index(int width, int component) const
  {
    return (width - 1) * section_start_ + component * stride_ + place_;
  }
  double value(const double *field, int width, int component) const
  {
    return field[index(width, component)];
  }
  Position vector(const double *field, int dim) const
  {
    return {value(field, dim, 0), value(field, dim, 1), dim == 3 ? value(field, dim, 2) : 0};
  }

private:
  std::size_t place_;
  std::size_t section_start_ = 0;
  std::size_t stride_;
};

/// u_q − u_p, for two known points that are given by their places in a scalar field.
inline Position difference_between(const PointSet &points, const double *u, std::size_t p,
                                   std::size_t q)
{
  return FieldPlace(points, q).vector(u, points.dim()) -
         FieldPlace(points, p).vector(u, points.dim());
}
} // namespace perideal
