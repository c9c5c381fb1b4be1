// The small parts of the public interface that no test of a whole task uses.

#include "library/vectors.h"

#include <perideal/base/errors.h>
#include <perideal/grid/geometry_source.h>
#include <perideal/library/adapters.h>
#include <perideal/library/velocity_verlet.h>

namespace perideal::testing
{
TEST(Library, FunctionKnowsWhatItVariesWith)
{
  using Varies = Function::Varies;
  const Function::Formula formula = [](const Position &x, double t) { return x[0] + 10 * t; };
  const Function both(formula, Varies::in_space_and_time);
  EXPECT_EQ(both({1, 0, 0}), 1);
  EXPECT_EQ(both({1, 0, 0}, 2), 21);
  EXPECT_TRUE(both.varies_in_space() && both.varies_in_time() && !both.is_zero());
  EXPECT_FALSE(Function(formula, Varies::in_time).varies_in_space());
  EXPECT_FALSE(Function(formula, Varies::in_space).varies_in_time());
  EXPECT_TRUE(Function().is_zero() && Function(formula, Varies::never).is_zero());

  dealii::Functions::ConstantFunction<2> tens(10, 2);
  EXPECT_FALSE(vector_function_of(tens, Varies::in_space)[0].varies_in_time());
  EXPECT_FALSE(function_of(tens, 1, Varies::never).varies_in_space());
  EXPECT_EQ(function_of(tens, 1, Varies::never)({}), 10);
}

TEST(Library, InputErrorNamesItsEntryBeforeItsCause)
{
  const InputError error("Grid/Points", "is wrong");
  const std::runtime_error &general = error;
  EXPECT_EQ(error.entry(), "Grid/Points");
  EXPECT_EQ(error.cause(), "is wrong");
  EXPECT_STREQ(general.what(), "Grid/Points: is wrong");
}

TEST(Library, GridIsFittedAroundAFileOfANamedFormat)
{
  auto part =
      read_geometry_file(PERIDEAL_SOURCE_DIRECTORY "/tests/released/decks/plate.msh", 2, "mesh");
  // The part measures 12.3 by 8.3.
  Problem problem = box_problem({1, 1, 1});
  problem.grid = grid_around(*part, 2, 0.5);
  problem.grid.thickness = 3;
  problem.geometry.source = part;
  const Solid solid(problem);
  EXPECT_EQ(solid.n_points(), 25 * 17);
  EXPECT_EQ(solid.point_volume(), 0.75);
  EXPECT_THROW(register_geometry_source("stl", [&](const auto &, int) { return part; }),
               std::invalid_argument);
}

TEST(Library, EntriesOfTheStiffnessGiveItsProduct)
{
  const Solid solid(box_problem({10, 10, 1}, 2.015));
  // Within two spacings lie 2·90 pairs of neighbours, 2·81 diagonals and 2·80 second neighbours.
  EXPECT_EQ(solid.n_bonds(), 502);
  const Vector u = wavy_field(solid, 1);
  Vector sum;
  solid.initialize_vector(sum);
  for (const Solid::Entry &entry : solid.stiffness_entries())
    sum[entry.row] += entry.value * u[entry.column];
  EXPECT_LT(relative_distance(sum, image_of(solid.stiffness(), u)), 1e-12);
}

TEST(Library, WorstBondsAreThoseWithinAShareOfTheMostStretched)
{
  Problem problem = box_problem({10, 10, 1}, 2.015);
  problem.materials[0].strength.critical_stretch = 0.01;
  Solid solid(problem);
  // Moving a corner outwards along x stretches three of its bonds, by 0.1, 0.05 and 0.05.
  const Vector u = field_on(
      solid, 2, [](const Position &x, int a) { return a == 0 && x[0] > 9 && x[1] > 9 ? 0.1 : 0; });
  EXPECT_EQ(solid.break_worst_bonds(u, 0.1), 1);
  Solid copy = solid;
  EXPECT_EQ(copy.break_bonds(u), 2);
  EXPECT_EQ(solid.break_bonds(u), 0) << "copies share their bonds";
}

TEST(Library, VelocityVerletIsExactForAConstantForce)
{
  Problem problem = box_problem({10, 10, 1});
  problem.initial_conditions.velocity = {0.5, 0, 0};
  problem.loads = {{"push", 1, Load::Kind::total_force, {10, 0, 0}, {}}};
  VelocityVerlet verlet{Solid(problem)};
  State y = verlet.initial_state();
  EXPECT_EQ(verlet.evolve_one_time_step(0, 0.5, y), 0.5);
  EXPECT_NEAR(y.block(0)[0], 0.5 * 0.5 + 0.1 * 0.5 * 0.5 / 2, 1e-14);
  EXPECT_NEAR(y.block(1)[0], 0.5 + 0.1 * 0.5, 1e-14);
  const dealii::TimeStepping::TimeStepping<State> &method = verlet;
  EXPECT_EQ(&verlet.get_status(), &method.get_status());
}
} // namespace perideal::testing
