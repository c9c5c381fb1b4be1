#pragma once

#include <perideal/library/solid.h>

#include <deal.II/grid/tria.h>

namespace perideal
{
/// Fills an empty mesh with one cell around each point of this rank, in the order of
/// Solid::positions(). Solid::damage() and each component of a Vector can then be added as cell
/// data to a `dealii::DataOut` on that mesh. On a rank without points the mesh stays empty.
template <int dim>
void create_point_mesh(const Solid &solid, dealii::Triangulation<dim> &mesh);
} // namespace perideal
