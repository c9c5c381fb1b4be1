#pragma once

#include "grid/point_set.h"

namespace perideal
{
/// A look-up table from each cell within reach of a tile to the place of its point in a scalar
/// field. A cell that is not body gives `none`.
class PointIndex
{
public:
  static constexpr std::uint32_t none = -1;

  PointIndex(const PointSet &points, const Tile &tile)
      : box_(tile.box().grown(points.layout().reach)), places_(box_.size(), none)
  {
    points.for_each_tile_meeting(box_, [&](const Tile &other) {
      other.for_each_point(box_, [&](const Cell &cell, std::uint32_t point) {
        places_[box_.index(cell)] = static_cast<std::uint32_t>(other.offset(1, 0) + point);
      });
    });
  }

  std::uint32_t operator()(const Cell &cell) const { return places_[box_.index(cell)]; }

private:
  Box box_;
  std::vector<std::uint32_t> places_;
};
} // namespace perideal
