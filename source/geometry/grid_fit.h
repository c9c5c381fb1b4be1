#pragma once

#include <perideal/grid/geometry_source.h>

namespace perideal
{
/// The least grid with a given spacing that covers all of a part, and has the same centre. It may
/// add almost a whole cell to the part's length on each axis, where grid_around() adds or takes at
/// most half a cell.
Grid grid_covering(const GeometrySource &source, int dimension, double spacing);
} // namespace perideal
