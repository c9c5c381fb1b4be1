#pragma once

#include <perideal/library/solid.h>

#include <deal.II/grid/tria.h>

namespace perideal
{
/// Fills an empty mesh with a cell around each point of this rank, in their order. So
/// Solid::damage() and each component of a Vector are cell data for a `dealii::DataOut` on it. On a
/// rank without points the mesh stays empty.
template <int dim>
void create_point_mesh(const Solid &solid, dealii::Triangulation<dim> &mesh);
} // namespace perideal
