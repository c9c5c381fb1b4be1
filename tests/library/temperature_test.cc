#include "library/vectors.h"

namespace perideal::testing
{
namespace
{
/// A plate that is colder by `cold`, so that at rest its bonds are stretched by 0.001 times that.
Problem cooled_plate(const double &cold)
{
  Problem problem = with_defaults(box_problem({20, 10, 1}));
  problem.materials[0].thermal_expansion = 1e-3;
  problem.materials[0].strength.critical_stretch = 0.01;
  problem.model.temperature_change = of_time([&cold](double) { return -cold; });
  return problem;
}

Vector at_rest(const Solid &solid)
{
  Vector u;
  solid.initialize_vector(u);
  return u;
}
} // namespace

TEST(Library, TemperatureActsBeforeATimeIsSet)
{
  const double cold = 20;
  Solid untimed(cooled_plate(cold));
  Solid timed(cooled_plate(cold));
  timed.right_hand_side(0);
  EXPECT_GT(untimed.stress(at_rest(untimed))[0][0], 0);
  EXPECT_EQ(untimed.stress(at_rest(untimed)), timed.stress(at_rest(timed)));
  EXPECT_EQ(untimed.break_bonds(at_rest(untimed)), untimed.n_bonds());
}

TEST(Library, FirstTimeThatIsSetEvaluatesTheTemperatureAgain)
{
  double cold = 20;
  Solid solid(cooled_plate(cold));
  cold = 0; // NOLINT(clang-analyzer-deadcode.DeadStores): the solid's function reads it
  EXPECT_EQ(solid.right_hand_side(0).l2_norm(), 0);
}
} // namespace perideal::testing
