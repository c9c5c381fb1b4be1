#include "support/test.h"

#include "physics/fracture/damage.h"

namespace perideal::testing
{
TEST(Model, HasTheBondsCracksAndDamageOfItsDefinition)
{
  for_seeds(60, [](int seed) {
    const Problem problem = random_problem(seed);
    Random random(seed);
    const System system = build(problem, "stencil", random_tiles(random, problem));
    const Oracle oracle(problem);
    std::set<std::pair<Cell, Cell>> precut;
    for (const Oracle::Pair &bond : oracle.bonds)
      if (bond.broken)
        precut.insert({{bond.p, bond.q}, {bond.q, bond.p}});
    EXPECT_EQ(system.body->n_bonds(), oracle.bonds.size());
    EXPECT_EQ(2 * system.body->n_precut_bonds(), precut.size());
    EXPECT_EQ(broken_bonds(system), precut);
    const ByCell<Position> found = by_cell(system, *damage(*system.body), 1);
    for (const auto &[cell, expected] : oracle.damage())
      ASSERT_NEAR(found.at(cell)[0], expected, 1e-13);
  });
}

TEST(Model, KeepsItsLongestBondsInAnyUnits)
{
  for (const double unit : {1., 1e3, 1e-6, 0.0254}) {
    const double spacing = 0.0025 * unit;
    EXPECT_EQ(build(box_problem({30, 30, 1}, 0.03 * unit / spacing, spacing))
                  .body->family()
                  .bonds()
                  .size(),
              440);
  }
}

TEST(Model, NotchNarrowerThanTheHorizonCarriesNoLoad)
{
  in_2d_and_3d({21, 9, 1}, {13, 5, 4}, [](Problem problem) {
    problem.geometry.region =
        of_position([](const Position &x) { return std::abs(x[0] - 6.5) > 0.5; });
    const auto opening_force = [&] {
      const System system = build(problem);
      EXPECT_EQ(largest(by_cell(system, *damage(*system.body), 1)), 0);
      return largest(force_of(system, *field_from(system, [](const Position &x) {
                                return Position{x[0] > 6.5 ? 1. : 0, 0, 0};
                              })));
    };
    EXPECT_LT(opening_force(), 1e-13);
    problem.geometry.cut_bonds_across_gaps = false;
    EXPECT_GT(opening_force(), 0.01);
  });
}

TEST(Model, PointOnACrackCountsAsAboveIt)
{
  in_2d_and_3d({12, 7, 1}, {10, 4, 4}, [](Problem problem) {
    const auto cut_by = [&](double x, bool reversed) {
      problem.cracks = {cut_across(problem, x)};
      if (reversed)
        std::reverse(problem.cracks[0].vertices.begin(), problem.cracks[0].vertices.end());
      return broken_bonds(build(problem));
    };
    EXPECT_EQ(cut_by(5.5, false), cut_by(5.49, false));
    EXPECT_EQ(cut_by(5.5, true), cut_by(5.49, false));
    EXPECT_NE(cut_by(5.5, false), cut_by(5.51, false));
  });
}

TEST(Model, CrackCutsTheBondsThroughItsTip)
{
  Problem problem = box_problem({8, 8, 1}, 1.5);
  problem.cracks = {{"short", {{3, 4, 0}, {4, 4, 0}}}};
  EXPECT_EQ(build(problem).body->n_precut_bonds(), 5)
      << "one upright bond, and two diagonals at each tip";
}

TEST(Model, BondsThroughAPlaneStoreTheFractureEnergyAtTheCriticalStretch)
{
  in_2d_and_3d({9, 8, 1}, {7, 8, 7}, [](Problem problem) {
    problem.materials[0].strength = {{}, 0.37, Softening::none};
    const double s0 = fracture(build(problem)).laws().between(0, 0).onset;
    // Of the bonds from one column of points, which has a unit of area, to above y = 4.
    double energy = 0;
    for (const Oracle::Pair &bond : Oracle(problem).bonds)
      for (const auto &[low, high] : {std::pair(bond.p, bond.q), std::pair(bond.q, bond.p)})
        if (low[0] == 3 && low[2] == problem.grid.points[2] / 2 && low[1] < 4 && high[1] >= 4)
          energy += bond.stiffness * std::pow(s0 * bond.r, 2) / 2;
    EXPECT_NEAR(energy, 0.37, 1e-12);
  });
}

TEST(Model, WideHorizonHasTheModulusOfElasticityForAnyInfluenceFunction)
{
  for (const auto &influence : std::vector<std::function<double(double)>>{
           [](double q) { return std::exp(-9 * q * q); }, [](double q) { return (1 - q) / q; },
           [](double q) { return q < 0.6 ? 1 : 0; }}) {
    Problem problem = box_problem({61, 61, 1}, 60);
    problem.model.influence = influence;
    const System system = build(problem);
    double stiffness = 0;
    for (const Bond &bond : system.body->family().bonds())
      stiffness += bond.stiffness * std::pow(bond.xi[0], 4) / dot(bond.xi, bond.xi) / 2;
    EXPECT_NEAR(stiffness, 1 / (1 - 1. / 9), 1.125 / 60)
        << "E/(1 − ν²), but for the lattice's error of order h/δ";
  }
}
} // namespace perideal::testing
