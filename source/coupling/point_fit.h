#pragma once

#include "library/point_numbers.h"

namespace perideal
{
/// The weights of some points that give a field's value at a place: multilinear where all the
/// points around it are body, and else by a linear fit to those within two spacings. None if there
/// are none, or too few for a linear field.
std::vector<std::pair<Cell, double>> fit_weights(const PointNumbers &body, const Grid &grid,
                                                 const Position &x);
} // namespace perideal
