#include "support/test.h"

#include "operators/split_operator.h"

namespace perideal::testing
{
namespace
{
void expect_fast_operators_match(const Problem &problem, const std::optional<Cell> &tiles)
{
  const System reference = build(problem, "reference");
  const ByCell<Position> expected = force_of(reference, *random_field(reference, 1));
  for (const char *name : {"fft", "stencil"}) {
    const System fast = build(problem, name, tiles);
    EXPECT_LT(relative_error(force_of(fast, *random_field(fast, 1)), expected), 1e-11) << name;
  }
}

double inner_product(const ByCell<Position> &a, const ByCell<Position> &b)
{
  double sum = 0;
  for (const auto &[cell, value] : a)
    sum += dot(value, b.at(cell));
  return sum;
}
} // namespace

TEST(Operators, ReferenceIsTheSumOverAllPairs)
{
  for_seeds(40, [](int seed) {
    const Problem problem = random_problem(seed);
    const System system = build(problem, "reference");
    const Field u = random_field(system, seed);
    EXPECT_LT(relative_error(force_of(system, *u), Oracle(problem).force(by_cell(system, *u))),
              1e-12);
  });
}

TEST(Operators, FastOnesEqualTheReferenceOnEverySimdTarget)
{
  for_seeds(60, [](int seed) {
    const Problem problem = random_problem(seed);
    Random random(seed);
    const std::optional<Cell> tiles =
        seed % 3 == 0 ? std::nullopt : std::optional(random_tiles(random, problem));
    on_every_simd_target([&] { expect_fast_operators_match(problem, tiles); });
  });
}

TEST(Operators, FastOnesEqualTheReferenceOnGridsOfManyTiles)
{
  for (Problem problem : {box_problem({531, 277, 1}, 3.015), box_problem({301, 260, 1}, 12.3),
                          box_problem({71, 43, 37}, 3.4)}) {
    problem.geometry.region =
        of_position([](const Position &x) { return std::hypot(x[0] - 40, x[1] - 20) > 7; });
    problem.cracks = {cut_across(problem, 60.2)};
    expect_fast_operators_match(problem, std::nullopt);
  }
}

TEST(Operators, FastOnesEqualTheReferenceAtTheWidestHorizon)
{
  for (Problem problem : {box_problem({230, 12, 1}, 200), box_problem({9, 7, 5}, 200)}) {
    problem.cracks = {cut_across(problem, 3.2)};
    expect_fast_operators_match(problem, std::nullopt);
  }
}

TEST(Operators, ShatteredBodyGoesByTheMaskedStencilAndStillEqualsTheReference)
{
  in_2d_and_3d({40, 21, 1}, {17, 9, 3}, [](Problem problem) {
    problem.materials[0].strength.critical_stretch = 1e-3;
    const auto shattered = [&](const char *name) {
      System system = build(problem, name);
      system.bond_test->break_bonds(*random_field(system, 7, 0.03), {});
      return system;
    };
    const System reference = shattered("reference");
    EXPECT_GT(3 * reference.body->n_broken_bonds(), reference.body->n_bonds());
    on_every_simd_target([&] {
      for (const char *name : {"fft", "stencil"}) {
        const System fast = shattered(name);
        EXPECT_TRUE(dynamic_cast<const SplitOperator &>(*fast.force)
                        .is_shattered(fast.body->points().tiles()[0]));
        EXPECT_LT(relative_error(force_of(fast, *random_field(fast, 1)),
                                 force_of(reference, *random_field(reference, 1))),
                  1e-11);
      }
    });
  });
}

TEST(Operators, AreSymmetricAndNegative)
{
  for_seeds(20, [](int seed) {
    for (const char *name : {"fft", "stencil", "reference"}) {
      const System system = build(random_problem(seed), name);
      const Field u = random_field(system, 1);
      const Field w = random_field(system, 2);
      const double energy = -inner_product(by_cell(system, *u), force_of(system, *u));
      EXPECT_GT(energy, 0);
      EXPECT_NEAR(inner_product(by_cell(system, *w), force_of(system, *u)),
                  inner_product(by_cell(system, *u), force_of(system, *w)), 1e-12 * energy);
    }
  });
}

TEST(Operators, TranslationsAndSmallRotationsGiveNoForce)
{
  for_seeds(20, [](int seed) {
    Random random(seed);
    const Problem problem = random_problem(seed);
    const Position shift = random.vector(problem.grid.dimension, 1);
    const Position turn = (0.1 / problem.grid.spacing) *
                          (problem.grid.dimension == 2 ? Position{0, 0, 1} : random.vector(3, 1));
    for (const char *name : {"fft", "stencil", "reference"}) {
      const System system = build(problem, name);
      const Field rigid =
          field_from(system, [&](const Position &x) { return shift + cross(turn, x); });
      EXPECT_LT(largest(force_of(system, *rigid)),
                1e-11 * largest(force_of(system, *random_field(system, 1))))
          << name;
    }
  });
}
} // namespace perideal::testing
