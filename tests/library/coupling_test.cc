#include "library/elastic_frame.h"

#include <perideal/coupling/schwarz_coupling.h>
#include <perideal/grid/geometry_source.h>

#include <deal.II/fe/fe_dgp.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/grid/grid_tools.h>

namespace perideal::testing
{
namespace
{
template <int dim>
void check_transfer(const Cell &points, const dealii::FiniteElement<dim> &element)
{
  SCOPED_TRACE(element.get_name());
  dealii::Triangulation<dim> whole;
  const std::vector<unsigned int> parts(dim, dim == 2 ? 7 : 3);
  if (element.reference_cell().is_simplex())
    dealii::GridGenerator::subdivided_hyper_rectangle_with_simplices(whole, parts, {},
                                                                     as_point<dim>(1. * points));
  else
    dealii::GridGenerator::subdivided_hyper_rectangle(whole, parts, {}, as_point<dim>(1. * points));
  dealii::GridTools::distort_random(0.15, whole);
  const Space<dim> space(whole, element);

  Problem problem = box_problem(points);
  problem.geometry.source = geometry_of(space.mesh);
  const Solid solid(problem, MPI_COMM_WORLD);
  EXPECT_EQ(solid.n_points(), volume(points));
  const Transfer<dim> transfer(solid, space.dofs);
  const Vector u = field_on(solid, element.n_components(), linear_field);
  EXPECT_EQ(transfer.points_reached().n_elements(), u.locally_owned_size());
  EXPECT_EQ(transfer.dofs_reached().n_elements(), space.dofs.n_locally_owned_dofs());
  const Transfer<dim> mapped(
      solid, space.dofs, &element.reference_cell().template get_default_linear_mapping<dim, dim>());
  EXPECT_LT(space.distance_from_linear(image_of(mapped.to_mesh(), u)), 1e-11);
  const Vector on_mesh = image_of(transfer.to_mesh(), u);
  EXPECT_LT(space.distance_from_linear(on_mesh), 1e-11);
  EXPECT_LT(relative_distance(image_of(transfer.to_points(), on_mesh), u),
            1e-9); // the mapping's inverse iterates
  EXPECT_NEAR(image_of(dealii::transpose_operator(transfer.to_points()), u) * on_mesh / (u * u), 1,
              1e-9);
}

/// A centred box of unit cells, whose outer `depth` layers are the constraint "rim".
Problem rimmed_box(int dim, int side, double horizon, int depth,
                   const std::function<double(const Position &, int)> &rim)
{
  Problem problem = with_defaults(box_problem({side, side, dim == 3 ? side : 1}, horizon));
  problem.grid.lower_corner = -side / 2. * diagonal_step(dim);
  Constraint &constraint = problem.constraints.emplace_back();
  constraint.name = "rim";
  constraint.region = of_position([=](const Position &x) {
    return std::max({std::abs(x[0]), std::abs(x[1]), std::abs(x[2])}) > side / 2. - depth;
  });
  for (int a = 0; a < dim; ++a)
    constraint.components[a] = of_position([=](const Position &x) { return rim(x, a); });
  return problem;
}

double at_rest(const Position &, int)
{
  return 0;
}

template <int dim>
void check_patch_test()
{
  const ElasticFrame<dim> frame(32, 8, 4, linear_field);
  const Solid patch(rimmed_box(dim, 22, 2.015, 4, at_rest), MPI_COMM_WORLD);
  SchwarzCoupling<dim> coupling(patch, "rim", frame.space->dofs, frame.border);
  const auto solution = coupling.solve([&](Vector &u) { frame.solve(u); });
  EXPECT_LT(relative_distance(solution.on_points, field_on(patch, dim, linear_field)), 1e-6);
  EXPECT_LT(frame.space->distance_from_linear(solution.on_mesh),
            1e-6 * solution.on_mesh.linfty_norm());

  EXPECT_THROW(SchwarzCoupling<dim>(patch, "rum", frame.space->dofs, frame.border),
               std::invalid_argument);
  for (const int depth : {8, 10}) // no overlap, and a rim in the hole
    EXPECT_THROW(
        SchwarzCoupling<dim>(Solid(rimmed_box(dim, 22, 2.015, depth, at_rest), MPI_COMM_WORLD),
                             "rim", frame.space->dofs, frame.border),
        std::invalid_argument);
}
} // namespace

TEST(SharedCoupling, TransferIsExactForLinearFields)
{
  check_transfer<2>({300, 70, 1}, dealii::FE_Q<2>(1));
  check_transfer<2>({30, 20, 1}, dealii::FESystem<2>(dealii::FE_Q<2>(2), 2));
  check_transfer<2>({30, 20, 1}, dealii::FESystem<2>(dealii::FE_SimplexP<2>(1), 2));
  check_transfer<2>({5, 4, 1}, dealii::FESystem<2>(dealii::FE_Q<2>(1), 1, dealii::FE_DGP<2>(2), 2));
  check_transfer<3>({12, 9, 14}, dealii::FESystem<3>(dealii::FE_Q<3>(1), 3));
  check_transfer<3>({12, 9, 7}, dealii::FE_SimplexP<3>(2));
}

TEST(SharedCoupling, PassesTheLinearPatchTest)
{
  check_patch_test<2>();
  check_patch_test<3>();
}

TEST(SharedCoupling, CrackedPatchOpensAsInAPeridynamicPlateOfFourTimesTheUnknowns)
{
  const auto stretch = [](const Position &x, int a) { return a == 1 ? 1e-3 * x[1] : 0; };
  const auto cracked = [](Problem problem) {
    problem.cracks = {{"centre", {{-20, 0, 0}, {20, 0, 0}}}};
    return Solid(problem, MPI_COMM_WORLD);
  };
  const auto opening = [](const Solid &solid, const Vector &u) {
    return u * field_on(solid, 2, [](const Position &x, int a) {
             return a == 1 && x[0] == 0.5 && std::abs(x[1]) == 0.5 ? 2 * x[1] : 0;
           });
  };

  Solid whole = cracked(rimmed_box(2, 252, 3.015, 6, stretch));
  const ElasticFrame<2> frame(240, 40, 30, stretch);
  const Solid patch = cracked(rimmed_box(2, 96, 3.015, 6, at_rest));
  const auto solution = SchwarzCoupling<2>(patch, "rim", frame.space->dofs, frame.border)
                            .solve([&](Vector &u) { frame.solve(u); }, 1, 1e-5);
  EXPECT_NEAR(opening(patch, solution.on_points) / opening(whole, equilibrium_of(whole, 1, 50)), 1,
              0.03);
  EXPECT_LT(solution.on_points.size() + solution.on_mesh.size(), 2 * 240 * 240 / 4);
  EXPECT_LT(solution.iterations, 20);
}
} // namespace perideal::testing
