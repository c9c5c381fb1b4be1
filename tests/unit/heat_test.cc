#include "base/mpi_session.h"
#include "engine/heat_conduction.h"
#include "physics/heat/conduction.h"
#include "physics/heat/free_faces.h"
#include "support/test.h"

namespace perideal::testing
{
namespace
{
Problem conducting(Problem problem, int seed = 0)
{
  Random random(seed + 7000);
  problem.model.temperature_change = 0;
  for (Material &material : problem.materials) {
    material.conductivity = seed == 0 ? 1 : std::pow(10, random.real(-2, 1));
    material.specific_heat = 1;
  }
  return problem;
}

/// Makes one face of the grid a mirror, for every third seed.
Problem perhaps_mirrored(Problem problem, int seed)
{
  if (seed % 3 == 2)
    problem.geometry.symmetry = {{seed / 3 % problem.grid.dimension, seed % 4 < 2 ? -1 : 1}};
  return problem;
}

/// K T, for the first component of a vector field as the temperature. K is that of the system,
/// unless an `other` is given.
ByCell<Position> outflow_of(const System &system, const Vector &field,
                            const Conduction *other = nullptr)
{
  const Field temperature = system.body->fields().make(1);
  const Field outflow = system.body->fields().make(1);
  std::copy_n(values(field), system.body->points().n_owned_points(), values(*temperature));
  if (other != nullptr)
    other->apply(*temperature, values(*outflow));
  else
    system.find<HeatConduction>()->outflow(*temperature, values(*outflow));
  return by_cell(system, *outflow, 1);
}

/// The volume correction's convolutions are good to 1e-7, and all else to rounding.
double tolerance_of_sums(const Problem &problem, const std::string &force_operator)
{
  return force_operator == "fft" && problem.model.surface_correction == SurfaceCorrection::volume
             ? 1e-6
             : 1e-12;
}
} // namespace

TEST(Heat, FastProductsEqualThePlainOne)
{
  const MpiOnDemand mpi;
  for_seeds(16, [](int seed) {
    Problem problem = conducting(perhaps_mirrored(random_model(seed), seed), seed + 1);
    problem.model.kinematics = Kinematics::linear; // which allows `fft`
    Random random(seed);
    const System plain = build(problem, "reference");
    const ByCell<Position> expected = outflow_of(plain, *random_field(plain, seed));
    for (const std::string name : {"stencil", "fft"}) {
      const System fast = build(problem, name, random_tiles(random, problem));
      EXPECT_LT(relative_error(outflow_of(fast, *random_field(fast, seed)), expected),
                tolerance_of_sums(problem, name))
          << name;
    }
  });
}

TEST(Heat, ScalarStencilIsRightOnLongRowsAndInteriorTiles)
{
  for (const double horizon : {1.5, 3.015, 4.2, 5., 6.})
    for (const Cell &points : {Cell{310, 40, 1}, Cell{40, 17, 17}}) {
      if (points[2] > 1 && horizon > 4)
        continue;
      Problem problem = conducting(box_problem(points, horizon));
      problem.model.surface_correction = SurfaceCorrection::folded;
      const System plain = build(problem, "reference");
      const ByCell<Position> expected = outflow_of(plain, *random_field(plain, 1));
      const System fast =
          build(problem, "stencil", points[2] > 1 ? Cell{8, 4, 4} : Cell{296, 12, 1});
      on_every_simd_target([&] {
        EXPECT_LT(relative_error(outflow_of(fast, *random_field(fast, 1)), expected), 1e-12);
      });
    }
}

TEST(Heat, FastProductFollowsBondsAsTheySoftenAndBreak)
{
  const MpiOnDemand mpi;
  std::size_t softened = 0;
  std::int64_t broken = 0;
  for_seeds(6, [&](int seed) {
    const Problem problem = conducting(
        perhaps_mirrored(breaking_problem(seed, seed < 2 ? Laws::sudden : Laws::brittle), seed),
        seed + 1);
    const bool can_convolve = problem.model.kinematics == Kinematics::linear;
    const std::string name = can_convolve && seed % 3 == 0 ? "fft" : "stencil";
    const Experiment run(problem, name);
    run.finish();
    const Body &body = *run.system.body;
    const Field field = random_field(run.system, seed);
    const Conduction plain(body, std::nullopt);
    EXPECT_LT(
        relative_error(outflow_of(run.system, *field), outflow_of(run.system, *field, &plain)),
        tolerance_of_sums(problem, name));
    broken += body.n_broken_bonds();
    for (const Tile &tile : body.points().tiles())
      softened += body.softened().of(tile).size();
  });
  EXPECT_GT(broken, 0);
  EXPECT_GT(softened, 0);
}

TEST(Heat, CosineWavesAreModesOfABoxUpToItsFaces)
{
  // The last two boxes are thinner than their horizon.
  for (const Cell &points : {Cell{60, 50, 1}, Cell{50, 9, 7}, Cell{60, 1, 1}, Cell{60, 3, 2}}) {
    Problem problem = conducting(with_defaults(box_problem(points, 3.015, 0.1)));
    problem.materials[0].conductivity = 7;
    const System system = build(problem);
    const double along = pi / (0.1 * points[0]);
    const double across = points[1] > 10 ? pi / (0.1 * points[1]) : 0;
    const auto mode = [&](const Position &x) {
      return std::cos(along * x[0]) * std::cos(across * x[1]);
    };
    const auto times = [&](double factor) {
      return field_from(system, [&](const Position &x) {
        return Position{factor * mode(x), 0, 0};
      });
    };
    // The lattice's error is about (wave number × horizon)²/30.
    EXPECT_LT(relative_error(outflow_of(system, *times(1)),
                             by_cell(system, *times(7 * (along * along + across * across)), 1)),
              3e-3);
  }
}

TEST(Heat, StaircaseHasTheAreaOfItsSurface)
{
  const auto area_of = [](const Cell &cells, const std::function<bool(const Position &)> &inside) {
    Problem problem = box_problem(cells);
    const Position centre = 0.5 * (cells - Cell{0, 0, cells[2] > 1 ? 0 : 1});
    problem.geometry.region = of_position([&](const Position &x) { return inside(x - centre); });
    const System system = build(problem);
    const PointSet &points = system.body->points();
    double area = 0;
    for (const Tile &tile : points.tiles()) {
      const FreeFaces faces(points, tile);
      tile.for_each_point([&](const Cell &cell, std::uint32_t) {
        for (int face = 0; face < 2 * points.dim(); ++face)
          if (const Cell outward = (face % 2 * 2 - 1) * step_along(face / 2);
              faces.is_free(cell, outward))
            area += faces.true_share(cell, outward);
      });
    }
    return area;
  };
  const auto all = [](const Position &) { return true; };
  EXPECT_EQ(area_of({9, 2, 1}, all), 22);
  EXPECT_EQ(area_of({9, 5, 2}, all), 2 * (45 + 18 + 10));
  // The bare staircases are 27%, 50% and 15% too large.
  const auto ball = [](const Position &x) { return norm(x) < 12; };
  const auto rod = [](const Position &x) { return std::hypot(x[0], x[1]) < 12; };
  EXPECT_NEAR(area_of({24, 24, 1}, ball) / (24 * pi), 1, 0.02);
  EXPECT_NEAR(area_of({24, 24, 24}, ball) / (4 * pi * 144), 1, 0.02);
  EXPECT_NEAR(area_of({24, 24, 12}, rod) / (4 * pi * 144), 1, 0.02);
}

TEST(Heat, BadInputIsRefusedByName)
{
  using Kind = Heating::Kind;
  const Problem plain = box_problem({8, 6, 1});
  Problem problem = plain;
  // Tells what is wrong with the problem, and then starts again from another.
  const auto fault = [&](const Problem &next) {
    std::string entry = refused_entry([&] { build(problem); });
    problem = next;
    return entry;
  };
  problem.materials[0].specific_heat = 1;
  EXPECT_EQ(fault(plain), "Materials/only/Specific heat");
  problem.model.reference_temperature = 1;
  EXPECT_EQ(fault(plain), "Model/Reference temperature");
  problem.heating = {{"a", 1, Kind::source, 1}};
  const Problem sound = conducting(plain);
  EXPECT_EQ(fault(sound), "Heating/a");

  problem.materials[0].conductivity = -1;
  EXPECT_EQ(fault(sound), "Materials/only/Conductivity");
  problem.materials[0].specific_heat.reset();
  EXPECT_EQ(fault(sound), "Materials/only/Specific heat");
  problem.materials[0].density.reset();
  EXPECT_EQ(fault(sound), "Materials/only/Density");
  problem.materials.push_back(plain.materials[0]);
  problem.materials[1].name = "other";
  EXPECT_EQ(fault(sound), "Materials/other/Conductivity");
  problem.materials[0].thermal_expansion = 1;
  problem.model.temperature_change = 1;
  EXPECT_EQ(fault(sound), "Model/Temperature change");
  problem.initial_conditions.temperature =
      of_position([](const Position &x) { return std::sqrt(5 - x[0]); });
  EXPECT_EQ(fault(sound), "Initial conditions/Temperature");
  problem.heating = {{"a", 1, Kind::film, -1}};
  EXPECT_EQ(fault(sound), "Heating/a/Film coefficient");
  problem.heating = {{"a", 1, Kind::temperature, 1}, {"b", 1, Kind::source, 1}};
  EXPECT_EQ(fault(sound), "Heating/b/Region");
  EXPECT_EQ(fault(sound), "no error");
}

TEST(Heat, StaticSolverMayGoBackInTime)
{
  Problem problem = conducting(with_defaults(box_problem({20, 4, 1})));
  problem.solver.type = "cg";
  problem.solver.end_time = 40;
  problem.solver.steps = 4;
  problem.heating = {{"lamp", 1, Heating::Kind::flux, 1}};
  const auto after = [&](const std::vector<double> &times) {
    const System system = build(problem);
    for (const double t : times)
      system.move_to(t);
    return by_cell(system, system.find<HeatConduction>()->temperature(), 1);
  };
  EXPECT_EQ(after({10, 20, 13}), after({10, 13})) << "an increment is cut";
  EXPECT_EQ(after({10, 12, 15, 20, 10}), after({10})) << "a load step collapses";
  EXPECT_EQ(after({10, 20, 30, 5}), after({5})) << "a host starts again";
  EXPECT_NE(after({10}), after({13}));
}
} // namespace perideal::testing
