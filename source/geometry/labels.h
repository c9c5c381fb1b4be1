#pragma once

#include "grid/grid.h"

#include <perideal/grid/geometry_source.h>

#include <optional>
#include <vector>

namespace perideal
{
/// The labels that a source paints on a grid. They are stored as runs along x, so their memory
/// grows with the part's surface and not with its volume.
class Labels
{
public:
  Labels(const GeometrySource &source, const Grid &grid);

  /// Records the strokes that `paint` hands to its argument.
  Labels(const Grid &grid, const std::function<void(const GeometrySource::Painter &)> &paint);

  /// The label of the cell that holds a position. There is none outside the part.
  std::optional<std::int64_t> at(const Position &x) const;

  /// The labels that at least one cell has, in rising order.
  std::vector<std::int64_t> present() const;

  /// The number of cells that have a label.
  std::size_t n_cells() const;

  /// A hash of all cells and their labels, by which a checkpoint recognises the part.
  std::uint64_t checksum() const;

private:
  /// A run of cells with one label. `begin` and `end` are indices into the grid's box.
  struct Stroke
  {
    std::size_t begin;
    std::size_t end;
    std::int64_t label;
  };

  Grid grid_;
  /// The strokes are sorted, and do not overlap.
  std::vector<Stroke> strokes_;
  /// The stroke that at() tries first, because points are mostly asked for row by row.
  mutable std::size_t last_found_ = 0;
};
} // namespace perideal
