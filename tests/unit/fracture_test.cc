#include "support/test.h"

#include "grid/field_place.h"
#include "model/neighbourhood.h"
#include "physics/bonds/linear_bond_watch.h"
#include "physics/fracture/screening/screened_bond_test.h"

#include <numeric>

namespace perideal::testing
{
namespace
{

/// The share of all bonds that a test of `u` measures.
double measured_share(const System &system, const Vector &u)
{
  const auto &test = dynamic_cast<const ScreenedBondTest &>(bond_test(system));
  const std::int64_t before = test.n_measured();
  damage_at(system, u);
  return static_cast<double>(segment_length * (test.n_measured() - before)) /
         static_cast<double>(2 * system.body->n_bonds());
}
} // namespace

TEST(Fracture, AllOperatorsBreakTheSameBondsInShortRuns)
{
  std::int64_t broken = 0;
  for_seeds(32, [&](int seed) {
    const Problem problem = breaking_problem(seed);
    const Experiment reference(problem, "reference");
    reference.finish();
    broken += reference.system.body->n_broken_bonds();
    for (const char *name : {"fft", "stencil"}) {
      if (name == std::string("fft") && problem.model.kinematics == Kinematics::finite)
        continue;
      const Experiment fast(problem, name);
      fast.finish();
      EXPECT_EQ(broken_bonds(fast.system), broken_bonds(reference.system)) << name;
    }
  });
  EXPECT_GT(broken, 10000);
}

TEST(Fracture, ScreeningBreaksTheSameBondsAtTheSameStepsWithTheSameBits)
{
  int cases_that_break = 0;
  for_seeds(40, [&](int seed) {
    Random random(seed);
    Problem problem = breaking_problem(seed);
    const Cell tiles = random_tiles(random, problem);
    const Experiment screened(problem, "auto", tiles);
    problem.fracture.screening = false;
    const Experiment unscreened(problem, "auto", tiles);
    while (!screened.solver->finished()) {
      screened.solver->advance();
      unscreened.solver->advance();
      ASSERT_EQ(screened.system.body->removed().n_broken_ends(),
                unscreened.system.body->removed().n_broken_ends());
    }
    EXPECT_EQ(broken_bonds(screened.system), broken_bonds(unscreened.system));
    EXPECT_EQ(screened.displacement(), unscreened.displacement());
    EXPECT_EQ(screened.solver->record().fracture_energy,
              unscreened.solver->record().fracture_energy);
    cases_that_break += screened.system.body->n_broken_bonds() > 0 ? 1 : 0;
  });
  EXPECT_GT(cases_that_break, 30);
}

TEST(Fracture, BoundsMissNoBondAtWideHorizons)
{
  for (Problem problem : {box_problem({120, 70, 1}, 11.2), box_problem({40, 22, 18}, 5.1)}) {
    problem.materials[0].strength.critical_stretch = 0.01;
    problem.geometry.region =
        of_position([](const Position &x) { return std::hypot(x[0] - 12, x[1] - 9) > 4; });
    const System screened = build(problem);
    const System plain = build(problem, "reference");
    for (int step = 1; step <= 12; ++step) {
      const auto bent = [=](const Position &x) {
        return Position{1.1e-3 * step * x[0] * x[0] / (2 * problem.grid.points[0]) -
                            0.004 * step * x[1],
                        0.004 * step * x[0], 0};
      };
      damage_at(screened, *field_from(screened, bent));
      damage_at(plain, *field_from(plain, bent));
      ASSERT_EQ(screened.body->n_broken_bonds(), plain.body->n_broken_bonds()) << step;
    }
    EXPECT_GT(plain.body->n_broken_bonds(), 1000);
  }
}

TEST(Fracture, SingleBondBreaksJustAboveItsLimitAndNotJustBelow)
{
  in_2d_and_3d({40, 30, 1}, {20, 12, 10}, [](Problem problem) {
    problem.materials[0].strength.critical_stretch = 0.01;
    const Cell moved{17, 8, problem.grid.points[2] / 2};
    on_every_simd_target([&] {
      for (const char *name : {"stencil", "reference"}) {
        const System system = build(problem, name);
        const auto broken_at = [&](double stretch) {
          const Position at = centre_of(problem.grid, moved);
          damage_at(system, *field_from(system, [&](const Position &x) {
                      return Position{x == at ? stretch : 0, 0, 0};
                    }));
          return system.body->n_broken_bonds();
        };
        for (int step = 0; step <= 20; ++step)
          ASSERT_EQ(broken_at(0.01 * (1 - 1e-11) * step / 20), 0);
        EXPECT_EQ(broken_at(0.01 * (1 + 1e-11)), 1) << "and the bond ahead, in compression, holds";
        EXPECT_EQ(broken_at(0), 1) << "it does not heal";
        EXPECT_EQ(broken_bonds(system).count({moved, moved - step_along(0)}), 1);
      }
    });
  });
}

TEST(Fracture, SinglePrecisionHidesNoBondOfATurnedAndShiftedBody)
{
  // The limit lies within a float's rounding of all stretches, so only the margins can find the
  // bonds that exceed it.
  for_seeds(12, [](int seed) {
    Problem problem = box_problem(seed % 2 == 0 ? Cell{150, 40, 1} : Cell{44, 9, 7},
                                  seed % 3 == 0 ? 5.1 : 2.3, 0.37);
    const double limit = seed % 4 < 2 ? 1e-2 : 1e-6;
    problem.materials[0].strength.critical_stretch = limit;
    const double angle = seed < 4 ? 0 : 0.3 * seed;
    const auto motion = [&](const Position &x) {
      const double grown = 1 + limit - 2e-10 * (1 + 2 * std::sin(x[0]) * std::cos(2 * x[1]));
      const Position turned{std::cos(angle) * x[0] - std::sin(angle) * x[1],
                            std::sin(angle) * x[0] + std::cos(angle) * x[1], x[2]};
      return grown * turned - x + Position{40. * seed, 0, 0};
    };
    const System plain = build(problem, "reference");
    damage_at(plain, *field_from(plain, motion));
    ASSERT_GT(plain.body->n_broken_bonds(), 100);
    on_every_simd_target([&] {
      const System screened = build(problem, "stencil");
      damage_at(screened, *field_from(screened, motion));
      EXPECT_EQ(screened.body->n_broken_bonds(), plain.body->n_broken_bonds());
    });
  });
}

TEST(Fracture, MeasuredBoundsEncloseTheHighestStretchOfRandomBodies)
{
  for_seeds(24, [](int seed) {
    Random random(seed);
    const Problem problem = random_problem(seed);
    const System system = build(problem, "stencil", random_tiles(random, problem));
    const Body &body = *system.body;
    const bool is_linear = seed % 2 == 0;
    const double noise = body.grid().spacing * (seed % 3 == 0 ? 1e-7 : 0.05);
    const Field u = field_from(system, [&](const Position &x) {
      return random.vector(body.dim(), noise) + (seed % 4) * 0.3 * Position{-x[1], x[0], 0};
    });
    double expected = -0.25;
    for (const Tile &tile : body.points().tiles()) {
      const Neighbourhood neighbourhood(body, tile);
      tile.for_each_point([&](const Cell &cell, std::uint32_t) {
        neighbourhood.for_each_holding_bond(cell, [&](const Neighbour &neighbour) {
          const Position difference =
              difference_between(body.points(), values(*u), neighbour.p, neighbour.q);
          expected = std::max(expected,
                              (is_linear ? linear_stretch : stretch)(neighbour.bond, difference));
        });
      });
    }

    Motion motion(body.fields(), 0);
    motion.follow(*u);
    const BondPairs pairs(body.family());
    std::vector<std::uint32_t> all(pairs.pairs.size());
    std::iota(all.begin(), all.end(), 0);
    const auto range_by = [&](auto measure) {
      Interval found{-1, -1};
      for (const Tile &tile : body.points().tiles()) {
        measure.begin(tile, *u);
        measure.gather(tile.box().grown(body.layout().reach));
        for (std::size_t block = motion.first_block(tile); block < motion.end_block(tile);
             ++block) {
          const auto *const stretches = measure.measure(motion.block(block).box, all);
          const double own = *std::max_element(stretches, stretches + all.size());
          found = {std::max(found.lowest, own - measure.rounding(own)),
                   std::max(found.highest, own + measure.rounding(own))};
        }
      }
      return found;
    };
    on_every_simd_target([&] {
      // Some tens of roundings, and a tenth of the margin that the bond test gives to doubles.
      EXPECT_NEAR(range_by(BlockMeasure<double>(body, motion, pairs, is_linear)).highest, expected,
                  1e-14);
      const Interval found = range_by(BlockMeasure<float>(body, motion, pairs, is_linear));
      EXPECT_LE(found.lowest, expected);
      EXPECT_GE(found.highest, expected);
      // The displacements spread over some tens of cells if the body turns.
      EXPECT_LT(found.highest - found.lowest,
                seed % 4 == 0 ? 1e-4 * noise / body.grid().spacing : 3e-4);
    });
  });
}

TEST(Fracture, SpreadBoundsTheChangeOfEveryBondThoughFloatsCannotSeeIt)
{
  for_seeds(16, [](int seed) {
    Random random(seed);
    const Problem problem = random_problem(seed);
    const System system = build(problem, "stencil", random_tiles(random, problem));
    const Body &body = *system.body;
    const double spacing = body.grid().spacing;
    const double scatter = seed % 2 == 0 ? 1e3 * spacing : 0;
    const Field before =
        field_from(system, [&](const Position &) { return random.vector(body.dim(), scatter); });
    // Few points move, so that a block which looked at too few neighbours would miss them.
    const Field change = field_from(system, [&](const Position &) {
      return random.vector(body.dim(), random.chance(0.01) ? 1e-6 * spacing : 0);
    });
    const Field after = body.fields().make(body.dim());
    for (std::size_t i = 0; i < body.dim() * body.points().n_owned_points(); ++i)
      values(*after)[i] = values(*before)[i] + values(*change)[i];
    body.fields().exchange(*change);

    on_every_simd_target([&] {
      Motion motion(body.fields(), 0);
      motion.follow(*before);
      motion.follow(*after);
      for (const Tile &tile : body.points().tiles()) {
        const Neighbourhood neighbourhood(body, tile);
        for (std::size_t block = motion.first_block(tile); block < motion.end_block(tile);
             ++block) {
          double widest = 0;
          tile.for_each_point(motion.block(block).box, [&](const Cell &cell, std::uint32_t) {
            neighbourhood.for_each_bond(cell, [&](const Neighbour &neighbour) {
              widest = std::max(widest, norm(difference_between(body.points(), values(*change),
                                                                neighbour.p, neighbour.q)));
            });
          });
          const double spread = motion.spread(motion.block(block));
          ASSERT_GE(spread, widest);
          ASSERT_LT(spread, 1e-5 * (spacing + 3 * scatter));
        }
      }
    });
  });
}

TEST(Fracture, BondWithAnEndInTheNoFailRegionHolds)
{
  in_2d_and_3d({20, 9, 1}, {12, 5, 4}, [](Problem problem) {
    problem.materials[0].strength.critical_stretch = 0.01;
    problem.fracture.no_fail_region = of_position([](const Position &x) { return x[0] < 5; });
    const System system = build(problem);
    damage_at(system, *field_from(system, [](const Position &x) { return x; }));
    const std::vector<Oracle::Pair> bonds = Oracle(problem).bonds;
    EXPECT_EQ(system.body->n_broken_bonds(),
              std::count_if(bonds.begin(), bonds.end(), [](const Oracle::Pair &bond) {
                return bond.p[0] >= 5 && bond.q[0] >= 5;
              }));
  });
}

TEST(Fracture, ScreeningSkipsMostBondsBesideHolesAndOpenCracks)
{
  for (const double horizon : {3.015, 9., 20.}) {
    Problem problem = box_problem({160, 160, 1}, horizon);
    problem.materials[0].strength.critical_stretch = 0.01;
    problem.geometry.region = of_position([](const Position &x) {
      return std::hypot(std::fmod(x[0], 40) - 20, std::fmod(x[1], 40) - 20) > 4;
    });
    problem.cracks = {cut_across(problem, 80)};
    const System system = build(problem);
    double measured = 0;
    for (int step = 0; step < 100; ++step)
      measured += measured_share(
          system, *field_from(system, [=](const Position &x) {
            return Position{(x[0] > 80 ? 1 + 1e-4 * step : 0), 5e-5 * step * x[1], 0};
          }));
    EXPECT_EQ(system.body->n_broken_bonds(), 0);
    EXPECT_LT(measured / 100, 0.15) << "m = " << horizon;
  }
}

TEST(Fracture, HighestStretchAndRotationAreThoseOfTheField)
{
  in_2d_and_3d({20, 9, 1}, {12, 5, 4}, [](Problem problem) {
    problem.materials[0].strength.critical_stretch = 0.01;
    for (const char *name : {"stencil", "reference"}) {
      const System system = build(problem, name);
      const Field pulled = field_from(system, [](const Position &x) {
        return Position{0.004 * x[0], 0, 0};
      });
      EXPECT_NEAR(bond_test(system).highest_overload(*pulled, HUGE_VAL), 0.4, 1e-12);
      EXPECT_NEAR(largest_rotation(*system.body, *pulled), 0, 1e-15);
      const Field turned = field_from(system, [](const Position &x) {
        return cross({0, 0, 0.2}, x);
      });
      EXPECT_NEAR(largest_rotation(*system.body, *turned), 0.2, 1e-12);
    }
  });
}
TEST(Fracture, SameBondsBreakInAnyUnits)
{
  // A static run that softens solves its rounds only roughly, and so is not held to single bonds.
  for (const auto &variant : {std::pair("verlet", Softening::linear),
                              {"verlet", Softening::none},
                              {"cg", Softening::none}})
    in_2d_and_3d({30, 16, 1}, {16, 8, 4}, [&](const Problem &shape) {
      const char *const solver = variant.first;
      const auto broken_in = [&](double metre) {
        Problem problem = with_defaults(box_problem(shape.grid.points, 3, 1e-3 * metre));
        const double h = problem.grid.spacing;
        problem.materials = {material_of("glass", 1, 72e9 / metre, 2440 / std::pow(metre, 3))};
        problem.materials[0].strength = {{}, 3.8, variant.second};
        problem.geometry.region = of_position(
            [=](const Position &x) { return std::hypot(x[0] - 8.2 * h, x[1] - 3.1 * h) > 2 * h; });
        clamp(problem);
        const double end = (shape.grid.points[0] - 3) * h;
        problem.solver.type = solver;
        const bool dynamic = problem.solver.type == "verlet";
        problem.constraints.push_back({"grip",
                                       of_position([=](const Position &x) { return x[0] > end; }),
                                       Constraint::Kind::velocity,
                                       {dynamic ? 0.7 * metre : 2.5e-3 * h, 0, 0}});
        problem.solver.steps = dynamic ? 40 : 2;
        const Experiment run(problem);
        run.finish();
        return broken_bonds(run.system);
      };
      const auto in_metres = broken_in(1);
      EXPECT_GT(in_metres.size(), 20) << solver;
      EXPECT_EQ(broken_in(1e3), in_metres) << solver;
      EXPECT_EQ(broken_in(1e6), in_metres) << solver;
    });
}
} // namespace perideal::testing
