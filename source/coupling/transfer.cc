#include <perideal/coupling/transfer.h>

#include "coupling/mean_of_rows.h"
#include "coupling/point_fit.h"
#include "coupling/positions.h"
#include "library/solid_parts.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/full_matrix.h>

namespace perideal
{
namespace
{
/// Computes the rows that one cell of a mesh proposes for the two matrices of a Transfer.
template <int dim>
class CellTransfer
{
public:
  using Iterator = typename dealii::DoFHandler<dim>::active_cell_iterator;

  CellTransfer(const Grid &grid, const Iterator &cell, const dealii::Mapping<dim> *mapping)
      : grid_(grid), cell_(cell), element_(cell->get_fe()), components_(element_.n_components()),
        mapping_(mapping != nullptr
                     ? *mapping
                     : cell->reference_cell().template get_default_linear_mapping<dim>()),
        dofs_(element_.n_dofs_per_cell())
  {
    cell->get_dof_indices(dofs_);
  }

  /// The cells of the grid in and near the mesh cell. The margin allows for the points that the fit
  /// needs, and for curved edges.
  Box surroundings() const
  {
    const auto [lower, upper] = mapping_.get_bounding_box(cell_).get_boundary_points();
    const Position margin =
        2 * grid_.spacing * diagonal_step(dim) + 0.1 * (as_position(upper) - as_position(lower));
    return cells_between(grid_, as_position(lower) - margin, as_position(upper) + margin);
  }

  void evaluate_at_points(const PointNumbers &body, MeanOfRows &rows) const
  {
    std::vector<Cell> cells;
    std::vector<dealii::Point<dim>> places;
    const auto box = mapping_.get_bounding_box(cell_);
    for_each_cell(surroundings(), [&](const Cell &cell) {
      if (const dealii::Point<dim> x = as_point<dim>(centre_of(grid_, cell));
          body.has(cell) && box.point_inside(x, 0.1))
        if (const std::optional<dealii::Point<dim>> place = place_of(x)) {
          cells.push_back(cell);
          places.push_back(*place);
        }
    });
    if (cells.empty() || dofs_.empty())
      return;

    dealii::FEValues<dim> shapes(
        mapping_, element_, dealii::Quadrature<dim>(places, std::vector<double>(places.size(), 1)),
        dealii::update_values);
    shapes.reinit(cell_);
    for (unsigned int q = 0; q < cells.size(); ++q)
      for (int c = 0; c < components_; ++c) {
        rows.begin_row(body.index(cells[q], components_, c));
        for (unsigned int i = 0; i < dofs_.size(); ++i)
          rows.add(dofs_[i], shapes.shape_value_component(i, q, c));
      }
  }

  void interpolate_from_points(const PointNumbers &body, MeanOfRows &rows) const
  {
    if (!element_.has_support_points() || !element_.is_primitive())
      return project_from_points(body, rows);
    for (unsigned int i = 0; i < dofs_.size(); ++i) {
      const auto weights = fit_weights(
          body, grid_,
          as_position(mapping_.transform_unit_to_real_cell(cell_, element_.unit_support_point(i))));
      if (!weights.empty())
        rows.begin_row(dofs_[i]);
      for (const auto &[cell, weight] : weights)
        rows.add(body.index(cell, components_, element_.system_to_component_index(i).first),
                 weight);
    }
  }

private:
  /// The reference coordinates of `x`, or nothing if it lies outside this mesh cell.
  std::optional<dealii::Point<dim>> place_of(const dealii::Point<dim> &x) const
  {
    try {
      const dealii::Point<dim> place = mapping_.transform_real_to_unit_cell(cell_, x);
      if (cell_->reference_cell().contains_point(place, geometric_tolerance))
        return place;
    } catch (const typename dealii::Mapping<dim>::ExcTransformationFailed &) {
      // The mapping cannot be inverted for a point far outside the cell.
    }
    return std::nullopt;
  }

  void project_from_points(const PointNumbers &body, MeanOfRows &rows) const
  {
    if (dofs_.empty())
      return;
    dealii::FEValues<dim> shapes(
        mapping_, element_,
        cell_->reference_cell().template get_gauss_type_quadrature<dim>(element_.degree + 1),
        dealii::update_values | dealii::update_quadrature_points | dealii::update_JxW_values);
    shapes.reinit(cell_);
    std::vector<std::vector<std::pair<Cell, double>>> fits;
    for (const dealii::Point<dim> &x : shapes.get_quadrature_points())
      if (fits.emplace_back(fit_weights(body, grid_, as_position(x))).empty())
        return;

    // The L² projection is (SᵀWS)⁻¹ SᵀW, where S holds the shape functions at the quadrature points
    // and W the quadrature weights.
    dealii::FullMatrix<double> samples(fits.size() * components_, dofs_.size());
    dealii::FullMatrix<double> weighted(samples.n(), samples.m());
    for (unsigned int k = 0; k < samples.m(); ++k)
      for (unsigned int i = 0; i < samples.n(); ++i) {
        samples(k, i) = shapes.shape_value_component(i, k / components_, k % components_);
        weighted(i, k) = samples(k, i) * shapes.JxW(k / components_);
      }
    dealii::FullMatrix<double> mass(samples.n());
    dealii::FullMatrix<double> projection(samples.n(), samples.m());
    weighted.mmult(mass, samples);
    mass.gauss_jordan();
    mass.mmult(projection, weighted);

    for (unsigned int i = 0; i < projection.m(); ++i) {
      rows.begin_row(dofs_[i]);
      for (unsigned int k = 0; k < projection.n(); ++k)
        for (const auto &[cell, weight] : fits[k / components_])
          rows.add(body.index(cell, components_, k % components_), projection(i, k) * weight);
    }
  }

  const Grid &grid_;
  Iterator cell_;
  const dealii::FiniteElement<dim> &element_;
  int components_;
  const dealii::Mapping<dim> &mapping_;
  std::vector<dealii::types::global_dof_index> dofs_;
};
} // namespace

template <int dim>
Transfer<dim>::Transfer(const Solid &solid, const dealii::DoFHandler<dim> &dof_handler,
                        const dealii::Mapping<dim> *mapping)
{
  require_dimension(solid, dim);
  const PointSet &points = SolidAccess::system(solid).body->points();
  const Communicator &communicator = points.communicator();
  if (!dof_handler.has_active_dofs())
    throw std::invalid_argument("perideal: the DoFHandler has no degrees of freedom yet.");
  if (Communicator(dof_handler.get_communicator()).size() != communicator.size())
    throw std::invalid_argument(
        "perideal: the mesh and the solid must be shared among the same ranks.");

  const auto for_each_own_cell = [&](const auto &action) {
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        action(CellTransfer<dim>(solid.grid(), cell, mapping));
  };
  Box near;
  for_each_own_cell([&](const CellTransfer<dim> &cell) { near = near.hull(cell.surroundings()); });
  const PointNumbers body(points, near);
  MeanOfRows evaluation;
  MeanOfRows interpolation;
  for_each_own_cell([&](const CellTransfer<dim> &cell) {
    if (!cell.surroundings().empty()) {
      cell.evaluate_at_points(body, evaluation);
      cell.interpolate_from_points(body, interpolation);
    }
  });

  Vector on_points;
  solid.initialize_vector(on_points, dof_handler.get_fe_collection().n_components());
  const Vector on_mesh = communicator.size() == 1
                             ? Vector(dof_handler.n_dofs())
                             : Vector(dof_handler.locally_owned_dofs(), communicator.handle());
  to_points_ = std::move(evaluation).finish(on_points, on_mesh, points_reached_);
  to_mesh_ = std::move(interpolation).finish(on_mesh, on_points, dofs_reached_);
}

template class Transfer<2>;
template class Transfer<3>;
} // namespace perideal
