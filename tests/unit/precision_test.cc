#include "support/test.h"

namespace perideal::testing
{
namespace
{
Problem mixed(Problem problem)
{
  problem.solver.precision = Precision::mixed;
  return problem;
}

ByCell<Position> quick_force_of(const System &system, const Vector &u)
{
  const int dim = system.body->dim();
  const Field f = system.body->fields().make(dim);
  system.force->apply_quickly(u, [&](const Tile &tile, const TileValues<double> &force) {
    for (int a = 0; a < dim; ++a)
      std::copy_n(force[a], tile.size(), on_tile(f, tile, dim)[a]);
  });
  return by_cell(system, *f);
}

/// The bond-based and the state-based model, each with either kinematics.
std::vector<Problem> all_models(const Problem &box)
{
  std::vector<Problem> all;
  for (const Kinematics kinematics : {Kinematics::linear, Kinematics::finite})
    for (const Problem &problem : {with_defaults(box), state_based(with_defaults(box), 0.4)})
      all.emplace_back(problem).model.kinematics = kinematics;
  return all;
}

std::vector<const char *> operators_for(const Problem &problem)
{
  if (problem.model.kinematics == Kinematics::finite)
    return {"stencil"};
  return {"stencil", "fft"};
}

/// Starts a pulse with a strain of about 1e-3, in a body that has been moved by `drift`.
void start_pulse(Problem &problem, double drift)
{
  const Position centre = 0.4 * problem.grid.points;
  for (int a = 0; a < 3; ++a)
    problem.initial_conditions.displacement[a] = of_position([=](const Position &x) {
      return drift + 5e-3 * std::exp(-dot(x - centre, x - centre) / 50) / (a + 1);
    });
}
} // namespace

TEST(MixedPrecision, ForcesOfEveryModelEqualTheReferenceToSixDigitsAfterAnyDrift)
{
  int rounded = 0;
  for_seeds(64, [&](int seed) {
    Problem problem = random_model(seed);
    const double h = problem.grid.spacing;
    for (Material &material : problem.materials)
      material.strength.critical_stretch = 4e-3;
    if (seed % 4 == 0)
      soften(problem, Laws::brittle, seed);
    Random random(seed);
    const Cell tiles = seed < 32 ? problem.grid.points : random_tiles(random, problem);
    const Position drift = random.vector(problem.grid.dimension, 1000 * h);
    const auto damaged = [&](const Problem &which, const char *name) {
      System system = build(which, name, tiles);
      damage_at(system, *random_field(system, 2, 6e-3 * h));
      return system;
    };
    const System reference = damaged(problem, "reference");
    const Field u = field_from(reference, [&](const Position &) {
      return drift + random.vector(problem.grid.dimension, 2e-3 * h);
    });
    const ByCell<Position> expected = force_of(reference, *u);
    for (const char *name : operators_for(problem)) {
      const System fast = damaged(mixed(problem), name);
      on_every_simd_target([&] {
        const double error = relative_error(quick_force_of(fast, *u), expected);
        EXPECT_LT(error, 3e-6) << name;
        rounded += error > 1e-8 ? 1 : 0;
      });
    }
  });
  EXPECT_GT(rounded, 32) << "the others have no two segments alike, and are summed in doubles";
}

TEST(MixedPrecision, LongRowsAtTheUsualHorizonEqualTheReferenceInBothPrecisions)
{
  // These reach every form of the compact stencil: inside, along faces, and on rows cut in parts.
  for (const auto &[points, tiles] :
       {std::pair(Cell{300, 13, 5}, Cell{300, 13, 5}), std::pair(Cell{72, 18, 18}, Cell{24, 6, 6})})
    for (const auto correction : {SurfaceCorrection::none, SurfaceCorrection::folded}) {
      Problem problem = state_based(with_defaults(box_problem(points)), 0.4);
      problem.model.surface_correction = correction;
      const System reference = build(problem, "reference", tiles);
      const System fast = build(mixed(problem), "stencil", tiles);
      const Field u = random_field(fast, 1, 1e-3);
      const ByCell<Position> expected = force_of(reference, *u);
      on_every_simd_target([&] {
        EXPECT_LT(relative_error(force_of(fast, *u), expected), 1e-11);
        EXPECT_LT(relative_error(quick_force_of(fast, *u), expected), 3e-6);
      });
    }
}

TEST(MixedPrecision, UnitsDoNotMatter)
{
  in_2d_and_3d({40, 20, 1}, {32, 9, 8}, [](const Problem &box) {
    for (const auto &[spacing, modulus] : {std::pair(1e-12, 1e18), std::pair(1e6, 1e-15)})
      for (Problem problem : all_models(box)) {
        problem.grid.spacing = spacing;
        problem.materials[0].elastic_modulus = modulus;
        for (const char *name : operators_for(problem)) {
          const System system = build(mixed(problem), name);
          const Field u = random_field(system, 1, 1e-6 * spacing);
          EXPECT_LT(relative_error(quick_force_of(system, *u), force_of(system, *u)), 3e-6) << name;
        }
      }
  });
}

TEST(MixedPrecision, PiecesThatHaveFlownApartAreSummedInDoubles)
{
  in_2d_and_3d({64, 20, 1}, {48, 9, 8}, [](Problem problem) {
    problem.cracks = {cut_across(problem, 20)};
    const System system = build(mixed(problem));
    const Field u = field_from(system, [](const Position &x) {
      return Position{(x[0] > 20 ? 1000 : 0) + 1e-3 * std::sin(x[0] + x[1]), 0, 0};
    });
    EXPECT_LT(relative_error(quick_force_of(system, *u), force_of(system, *u)), 1e-8);
  });
}

TEST(MixedPrecision, WavesAgreeWithDoubleAlsoAfterADriftOfAThousandCells)
{
  in_2d_and_3d({96, 40, 1}, {40, 12, 10}, [](const Problem &box) {
    for (Problem problem : all_models(box))
      for (const char *name : operators_for(problem)) {
        SCOPED_TRACE(name);
        problem.solver.steps = 200;
        start_pulse(problem, 0);
        const Experiment exact(problem, name);
        exact.finish();
        for (const double drift : {0., 1000.}) {
          start_pulse(problem, drift);
          const Experiment run(mixed(problem), name);
          run.finish();
          ByCell<Position> u = run.displacement();
          for (auto &point : u)
            point.second = point.second - drift * diagonal_step(problem.grid.dimension);
          const double error = relative_error(u, exact.displacement());
          EXPECT_LT(error, 1e-4) << drift;
          EXPECT_GT(error, 1e-9) << "it has worked in single precision";
          EXPECT_NEAR(run.solver->record().strain_energy / exact.solver->record().strain_energy, 1,
                      1e-4)
              << drift;
        }
      }
  });
}

TEST(MixedPrecision, StaticSolversReachTheirTolerance)
{
  with_static_solvers({48, 20, 1}, {24, 8, 6}, [](const Problem &box) {
    double more_iterations = 0;
    for (Problem problem : all_models(box)) {
      clamp(problem);
      problem.loads = {{"end", 1, Load::Kind::traction, {1e-4, 1e-5, 0}, {0, 1}}};
      const Experiment exact(problem);
      const Experiment run(mixed(problem));
      exact.finish();
      run.finish();
      EXPECT_LE(run.solver->convergence()->residual, problem.solver.tolerance);
      EXPECT_LT(relative_error(run.displacement(), exact.displacement()), 1e-6);
      more_iterations += static_cast<double>(run.solver->convergence()->all_iterations) /
                         static_cast<double>(exact.solver->convergence()->all_iterations) / 4;
    }
    EXPECT_LT(more_iterations, 1.15)
        << "this is a mean, since any rounding changes one relaxation by up to a quarter";
  });
}

TEST(MixedPrecision, PeakLoadsAgreeWithDouble)
{
  for (const char *solver : {"adr", "cg"}) {
    Problem problem = with_defaults(box_problem({40, 16, 1}));
    problem.materials[0].strength.fracture_energy = 1e-6;
    problem.cracks = {{"notch", {{20, -1, 0}, {20, 6, 0}}}};
    clamp(problem);
    problem.constraints.push_back({"grip",
                                   of_position([](const Position &x) { return x[0] > 37; }),
                                   Constraint::Kind::displacement,
                                   {of_time([](double t) { return 0.012 * t; }), 0, 0}});
    problem.solver.type = solver;
    problem.solver.steps = 2;
    const auto peak_of = [](const Problem &which) {
      const Experiment run(which);
      run.finish();
      EXPECT_GT(run.system.body->n_broken_bonds(), 0);
      return run.solver->capacity().peak_forces.at(0).second[0];
    };
    EXPECT_NEAR(peak_of(mixed(problem)) / peak_of(problem), 1, 5e-3) << solver;
  }
}

TEST(MixedPrecision, IsRefusedWithThePlainOperator)
{
  EXPECT_EQ(refused_entry([] {
              build(mixed(box_problem({9, 9, 1})), "reference");
            }),
            "Solver/Precision");
}
} // namespace perideal::testing
