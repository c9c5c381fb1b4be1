#pragma once

#include "library/point_numbers.h"

namespace perideal
{
/// The cells and weights that interpolate a field on the points at the position `x`. The weights
/// are multilinear if all cells around `x` are body, and otherwise come from a linear fit to the
/// points within two spacings. The list is empty if none of the cells around `x` is body, or if the
/// points are too few to reproduce a linear field.
std::vector<std::pair<Cell, double>> fit_weights(const PointNumbers &body, const Grid &grid,
                                                 const Position &x);
} // namespace perideal
