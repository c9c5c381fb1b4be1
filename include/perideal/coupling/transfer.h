#pragma once

#include <perideal/library/solid.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/mapping.h>

namespace perideal
{
/// Carries fields between the points of a Solid and a finite element space, by two sparse matrices
/// that are built once. Both are exact for linear fields, and give zero where the body and the mesh
/// do not overlap.
///
/// A field on the points has as many components as the element. A finite element field is a Vector
/// of the locally owned degrees of freedom; on_vectors() adapts the operators to other types. The
/// host applies its constraints for hanging nodes. The mesh and the solid must be shared among the
/// same ranks, all of which make each call.
template <int dim>
class Transfer
{
public:
  /// Builds both matrices. Without a `mapping`, cells have straight edges.
  Transfer(const Solid &solid, const dealii::DoFHandler<dim> &dof_handler,
           const dealii::Mapping<dim> *mapping = nullptr);

  /// Evaluates a finite element field at the points.
  const LinearOperator &to_points() const { return to_points_; }

  /// Interpolates a field on the points at the element's support points: multilinearly inside the
  /// body, and near its surface by a linear fit to the points within two spacings. Both ignore
  /// cracks. An element without support points gets the L² projection of those values on each cell.
  const LinearOperator &to_mesh() const { return to_mesh_; }

  /// The locally owned entries to which to_points() and to_mesh() give a value. The others lie
  /// outside the overlap, and get zero.
  const dealii::IndexSet &points_reached() const { return points_reached_; }
  const dealii::IndexSet &dofs_reached() const { return dofs_reached_; }

private:
  LinearOperator to_points_;
  LinearOperator to_mesh_;
  dealii::IndexSet points_reached_;
  dealii::IndexSet dofs_reached_;
};
} // namespace perideal
