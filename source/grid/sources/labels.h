#pragma once

#include "grid/grid.h"

#include <perideal/grid/geometry_source.h>

#include <optional>
#include <vector>

namespace perideal
{
/// What a source paints on a grid, as runs along x. So it is as large as the part's surfaces, and
/// not as its volume.
class Labels
{
public:
  Labels(const GeometrySource &source, const Grid &grid);

  /// Of the cell that holds a position. None outside the part.
  std::optional<std::int64_t> at(const Position &x) const;

  /// Those that some cell has, from the least.
  std::vector<std::int64_t> present() const;

  std::uint64_t checksum() const;

private:
  struct Stroke
  {
    /// Cells by their index in the grid.
    std::size_t begin;
    std::size_t end;
    std::int64_t label;
  };

  Grid grid_;
  /// In order and apart.
  std::vector<Stroke> strokes_;
  /// Points are mostly asked for row by row.
  mutable std::size_t last_found_ = 0;
};
} // namespace perideal
