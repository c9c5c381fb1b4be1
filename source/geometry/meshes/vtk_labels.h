#pragma once

#include "geometry/meshes/vtk_grid.h"

namespace perideal
{
/// Gives the cells of a mesh labels and groups from the cell arrays of a VTK file, in which any
/// array may be meant. The labels come from the array with the likeliest name; where that is in
/// doubt, they stay 0. Each value of each likely array also becomes a group, named as in
/// "region:3". `origins` has the index in the file of each of the mesh's cells.
void label_vtk_cells(const VtkGrid &grid, const std::vector<std::size_t> &origins, Mesh &mesh);
} // namespace perideal
