#pragma once

#include "geometry/meshes/cell_type.h"

#include <string>

namespace perideal
{
/// The cell that an element of Abaqus is, by the name of its type in upper case, such as "C3D10M".
/// Beams, springs, masses and their like have the shape `other`. Returns null for an unknown name.
const CellType *abaqus_cell_type(const std::string &name);
} // namespace perideal
