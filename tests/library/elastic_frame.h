#pragma once

#include "coupling/positions.h"
#include "library/vectors.h"

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/precondition.h>

namespace perideal::testing
{
inline double linear_field(const Position &x, int a)
{
  return 1e-3 * (1 + a + dot(x, Position{1. + a, 0.5 - a, 0.3 * a}));
}

/// A finite element space on a mesh that all ranks share.
template <int dim>
struct Space
{
  Space(const dealii::Triangulation<dim> &whole, const dealii::FiniteElement<dim> &element)
      : mesh(MPI_COMM_WORLD, dealii::Triangulation<dim>::none, false,
             dealii::parallel::shared::Triangulation<dim>::partition_zorder),
        dofs(mesh)
  {
    mesh.copy_triangulation(whole);
    dofs.distribute_dofs(element);
  }

  /// Calls `action(shape functions, their degrees of freedom)` for this rank's cells.
  template <typename Action>
  void for_each_cell(const Action &action) const
  {
    const dealii::ReferenceCell shape = dofs.get_fe().reference_cell();
    dealii::FEValues<dim> shapes(shape.get_default_linear_mapping<dim>(), dofs.get_fe(),
                                 shape.get_gauss_type_quadrature<dim>(2),
                                 dealii::update_values | dealii::update_gradients |
                                     dealii::update_quadrature_points | dealii::update_JxW_values);
    std::vector<dealii::types::global_dof_index> indices(dofs.get_fe().n_dofs_per_cell());
    for (const auto &cell : dofs.active_cell_iterators())
      if (cell->is_locally_owned()) {
        shapes.reinit(cell);
        cell->get_dof_indices(indices);
        action(shapes, indices);
      }
  }

  Vector with_ghosts(const Vector &field) const
  {
    Vector all(dofs.locally_owned_dofs(), dealii::complete_index_set(dofs.n_dofs()),
               MPI_COMM_WORLD);
    all.copy_locally_owned_data_from(field);
    all.update_ghost_values();
    return all;
  }

  /// The largest, on this rank.
  double distance_from_linear(const Vector &field) const
  {
    const Vector all = with_ghosts(field);
    double most = 0;
    for_each_cell([&](const dealii::FEValues<dim> &shapes, const auto &indices) {
      for (unsigned int c = 0; c < dofs.get_fe().n_components(); ++c) {
        double error = linear_field(as_position(shapes.quadrature_point(0)), c);
        for (unsigned int i = 0; i < indices.size(); ++i)
          error -= all[indices[i]] * shapes.shape_value_component(i, 0, c);
        most = std::max(most, std::abs(error));
      }
    });
    return most;
  }

  dealii::parallel::shared::Triangulation<dim> mesh;
  dealii::DoFHandler<dim> dofs;
};

/// A box of elements with the bond-based model's constants, and a hole. Its outer faces are moved
/// by a formula.
template <int dim>
class ElasticFrame
{
public:
  ElasticFrame(double side, unsigned int parts, double half_hole,
               const std::function<double(const Position &, int)> &outside)
  {
    dealii::Triangulation<dim> whole;
    dealii::Triangulation<dim> holed;
    dealii::GridGenerator::subdivided_hyper_cube(whole, parts, -side / 2, side / 2);
    const auto reach = [](const dealii::Point<dim> &x) {
      return std::max({std::abs(x[0]), std::abs(x[1]), std::abs(x[dim - 1])});
    };
    std::set<typename dealii::Triangulation<dim>::active_cell_iterator> hole;
    for (const auto &cell : whole.active_cell_iterators())
      if (reach(cell->center()) < half_hole)
        hole.insert(cell);
    dealii::GridGenerator::create_triangulation_with_removed_cells(whole, hole, holed);
    space.emplace(holed, dealii::FESystem<dim>(dealii::FE_Q<dim>(1), dim));

    border.set_size(space->dofs.n_dofs());
    space->for_each_cell([&](const dealii::FEValues<dim> &shapes, const auto &indices) {
      cells_.emplace_back(indices, stiffness_of(shapes));
      for (unsigned int i = 0; i < indices.size(); ++i)
        if (const dealii::Point<dim> x = shapes.get_cell()->vertex(i / dim);
            reach(x) < half_hole + 1e-9)
          border.add_index(indices[i]);
        else if (reach(x) > side / 2 - 1e-9)
          outside_[indices[i]] = outside(as_position(x), i % dim);
    });
  }

  void solve(Vector &u) const
  {
    const auto clear_held = [&](Vector &field) {
      for (const auto dof : field.locally_owned_elements())
        field[dof] = border.is_element(dof) || outside_.count(dof) > 0 ? 0 : field[dof];
    };
    LinearOperator stiffness;
    stiffness.vmult = [&](Vector &f, const Vector &x) {
      const Vector all = space->with_ghosts(x);
      Vector sum;
      sum.reinit(all);
      for (const auto &[indices, matrix] : cells_)
        for (unsigned int i = 0; i < indices.size(); ++i)
          for (unsigned int j = 0; j < indices.size(); ++j)
            sum[indices[i]] += matrix(i, j) * all[indices[j]];
      sum.compress(dealii::VectorOperation::add);
      f.copy_locally_owned_data_from(sum);
      clear_held(f);
    };
    for (const auto &[dof, value] : outside_)
      if (u.in_local_range(dof))
        u[dof] = value;
    Vector nothing;
    nothing.reinit(u);
    dealii::ReductionControl control(5000, 0, 1e-13);
    dealii::SolverCG<Vector>(control).solve(stiffness, u, nothing, dealii::PreconditionIdentity());
  }

  std::optional<Space<dim>> space;
  dealii::IndexSet border;

private:
  /// Λ = G in the bond-based model.
  static dealii::FullMatrix<double> stiffness_of(const dealii::FEValues<dim> &shapes)
  {
    const dealii::FEValuesExtractors::Vector u(0);
    dealii::FullMatrix<double> matrix(shapes.dofs_per_cell);
    for (const unsigned int q : shapes.quadrature_point_indices())
      for (const unsigned int i : shapes.dof_indices())
        for (const unsigned int j : shapes.dof_indices())
          matrix(i, j) +=
              (2 * shapes[u].symmetric_gradient(i, q) * shapes[u].symmetric_gradient(j, q) +
               shapes[u].divergence(i, q) * shapes[u].divergence(j, q)) *
              shapes.JxW(q);
    return matrix;
  }

  std::vector<std::pair<std::vector<dealii::types::global_dof_index>, dealii::FullMatrix<double>>>
      cells_;
  std::map<dealii::types::global_dof_index, double> outside_;
};
} // namespace perideal::testing
