#include "support/test.h"

namespace perideal::testing
{
namespace
{
/// A strip with a crack from its left edge, in plane stress, pulled by tractions that grow with t.
Problem edge_cracked_strip(double fracture_energy, double stress)
{
  Problem problem = with_defaults(box_problem({80, 240, 1}));
  problem.materials[0].strength.fracture_energy = fracture_energy;
  problem.cracks = {{"edge", {{-1, 120, 0}, {32, 120, 0}}}};
  problem.fracture.no_fail_region =
      of_position([](const Position &x) { return std::abs(x[1] - 120) > 100; });
  pull(problem, 1, of_time([=](double t) { return stress * t; }));
  problem.solver.type = "cg";
  problem.solver.tolerance = 1e-6;
  return problem;
}

Problem notched_bar(Problem problem)
{
  problem.model.horizon_in_spacings = 2.015;
  problem.materials[0].strength.critical_stretch = 1e-3;
  problem.cracks = {cut_across(problem, 9)};
  for (Position &vertex : problem.cracks[0].vertices)
    vertex[1] = std::min(vertex[1], 2.);
  clamp(problem);
  return problem;
}
} // namespace

TEST(SlowFracture, CentreCrackOpensAsInLinearFractureMechanics)
{
  constexpr double stress = 1e-3;
  constexpr double half_length = 40;
  Problem problem = with_defaults(box_problem({320, 480, 1}));
  problem.cracks = {{"centre", {{160 - half_length, 240, 0}, {160 + half_length, 240, 0}}}};
  pull(problem, 1, stress);
  problem.solver.type = "cg";
  const Experiment run(problem);
  run.finish();

  // Tada, Paris and Irwin's opening at the centre, for a strip with a/b = α.
  const double alpha = half_length / 160;
  const double factor = -0.071 - 0.535 * alpha + 0.169 * alpha * alpha - 0.09 * std::pow(alpha, 3) +
                        0.02 * std::pow(alpha, 4) - 1.071 * std::log(1 - alpha) / alpha;
  const ByCell<Position> u = run.displacement();
  EXPECT_NEAR((u.at({160, 240, 0}) - u.at({160, 239, 0}))[1] / (4 * stress * half_length * factor),
              1, 0.05);
}

TEST(SlowFracture, EdgeCrackedStripCarriesGriffithsLoadWhateverTheStep)
{
  // K = σ √(πa) F, with Gross and Brown's F for a/W = 0.4.
  constexpr double fracture_energy = 1e-6;
  const double griffith = std::sqrt(fracture_energy / (pi * 32)) / 2.104;
  Problem problem = edge_cracked_strip(fracture_energy, 1.5 * griffith);
  std::vector<double> peaks;
  for (const int steps : {6, 12}) {
    problem.solver.steps = steps;
    const Experiment run(problem);
    run.finish();
    const Capacity capacity = run.solver->capacity();
    ASSERT_TRUE(capacity.collapse);
    peaks.push_back(capacity.peak_forces[1].second[1] / 80 / griffith);
    EXPECT_NEAR(peaks.back(), 1, 0.04);
    EXPECT_LE(1.5 * run.solver->time(), peaks.back() + 1e-12); // it may be at a load step
    EXPECT_GT(1.5 * (run.solver->time() + 1. / steps), peaks.back());
  }
  EXPECT_NEAR(peaks[0] / peaks[1], 1, 0.005);
}

TEST(SlowFracture, CrackAndPeakDoNotHingeOnTheLoadStepOrTheSolver)
{
  in_2d_and_3d({18, 7, 1}, {15, 5, 2}, [](Problem problem) {
    problem = notched_bar(problem);
    const double end = problem.grid.points[0] - 3;
    problem.constraints.push_back({"grip",
                                   of_position([=](const Position &x) { return x[0] > end; }),
                                   Constraint::Kind::velocity,
                                   {0.008, 0, 0}});
    const auto outcome = [&](const char *solver, int steps) {
      problem.solver.type = solver;
      problem.solver.steps = steps;
      const Experiment run(problem);
      run.finish();
      return std::pair(broken_bonds(run.system),
                       run.solver->capacity().peak_forces.at(1).second[0]);
    };
    const auto [crack, peak] = outcome("cg", 1);
    for (const auto &[other_crack, other_peak] : {outcome("cg", 23), outcome("adr", 4)}) {
      EXPECT_EQ(other_crack, crack);
      EXPECT_NEAR(other_peak / peak, 1, 1e-3); // a stretch is not quite linear in the load
    }
  });
}

TEST(SlowFracture, LoadedPartThatComesLooseEndsTheRunAtTheLastEquilibrium)
{
  for (const bool notched : {true, false}) // without the notch, the loaded points tear off
    with_static_solvers({18, 7, 1}, {15, 5, 2}, [&](Problem problem) {
      problem = notched_bar(problem);
      problem.cracks.resize(notched ? 1 : 0);
      problem.loads = {{"end",
                        1,
                        Load::Kind::traction,
                        {of_time([](double t) { return 1e-3 * t; }), 0, 0},
                        {0, 1}}};
      problem.solver.steps = 20;
      const Experiment run(problem);
      ByCell<Position> last;
      while (!run.solver->finished()) {
        last = run.solver->settled() ? run.displacement() : last;
        run.solver->advance();
      }
      ASSERT_TRUE(run.solver->capacity().collapse);
      EXPECT_GT(run.solver->step(), 0);
      EXPECT_LT(run.solver->step(), 20);
      EXPECT_EQ(run.displacement(), last);
    });
}

TEST(SlowFracture, UnloadedPieceThatComesLooseStaysNear)
{
  with_static_solvers({24, 5, 1}, {24, 3, 2}, [](Problem problem) {
    // A loaded arm that holds, and a grip that tears a weak part off behind the wall.
    problem.model.horizon_in_spacings = 2.015;
    problem.materials.push_back(material_of(
        "weak", of_position([](const Position &x) { return x[0] > 13 && x[0] < 21; }), 1));
    problem.materials.back().strength.critical_stretch = 1e-3;
    problem.constraints = {{"wall",
                            of_position([](const Position &x) { return std::abs(x[0] - 10) < 2; }),
                            Constraint::Kind::displacement,
                            {0, 0, 0}},
                           {"grip",
                            of_position([](const Position &x) { return x[0] > 22; }),
                            Constraint::Kind::velocity,
                            {0.1, {}, {}}}};
    problem.loads = {{"arm",
                      of_position([](const Position &x) { return x[0] < 4; }),
                      Load::Kind::total_force,
                      {-1e-3, 0, 0},
                      {}}};
    problem.solver.steps = 5;
    const Experiment run(problem);
    run.finish();
    EXPECT_EQ(run.solver->step(), 5);
    EXPECT_LT(largest(run.displacement()), 0.2);
    EXPECT_LT(norm(run.solver->record().reactions[0] - Position{1e-3, 0, 0}), 1e-7);
  });
}
} // namespace perideal::testing
