#include "library/vectors.h"

#include <perideal/library/velocity_verlet.h>

#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>

#include <numeric>

namespace perideal::testing
{

TEST(Library, ThreePartsSumToMinusTheStiffness)
{
  for_seeds(12, [](int seed) {
    Problem problem = random_problem(seed);
    problem.solver.force_operator = std::array{"fft", "stencil", "reference"}[seed % 3];
    const Solid solid(problem);
    const Vector u = wavy_field(solid, problem.grid.spacing);
    Vector sum = u;
    Vector expected = u;
    (solid.toeplitz_part() + solid.surface_part() + solid.fracture_part()).vmult(sum, u);
    (-1. * solid.stiffness()).Tvmult(expected, expected);
    EXPECT_LT(relative_distance(sum, expected), 1e-12);
    solid.fracture_part().vmult(sum, u);
    EXPECT_TRUE(problem.cracks.empty() || sum.l2_norm() > 0);
  });
}

TEST(Library, StiffnessWorksInDealIiSolversAndOutlivesItsSolid)
{
  in_2d_and_3d({20, 10, 1}, {9, 6, 5}, [](const Problem &problem) {
    const LinearOperator stiffness = Solid(problem).stiffness();
    const LinearOperator held = stiffness + 0.1 * dealii::identity_operator(stiffness);
    const Vector expected = wavy_field(Solid(problem), 1);
    Vector load;
    held.reinit_range_vector(load, false);
    Vector u = load;
    held.vmult(load, expected);
    dealii::ReductionControl control(200, 0, 1e-12);
    dealii::SolverCG<Vector>(control).solve(held, u, load, dealii::PreconditionIdentity());
    EXPECT_LT(relative_distance(u, expected), 1e-10);
    EXPECT_THROW(stiffness.vmult(load, Vector(3)), std::invalid_argument);
  });
}

TEST(Library, HostsLoopOfSolvingAndBreakingPartsANotchedBar)
{
  for (const bool is_cohesive : {false, true}) {
    Problem problem = with_defaults(box_problem({24, 14, 1}));
    problem.materials[0].strength.fracture_energy = 1e-5;
    if (is_cohesive)
      problem.materials[0].strength.tensile_strength = 6e-4;
    problem.cracks = {{"notch", {{12, -1, 0}, {12, 5, 0}}}};
    clamp(problem);
    problem.constraints.push_back({"grip",
                                   of_position([](const Position &x) { return x[0] > 21; }),
                                   Constraint::Kind::displacement,
                                   {0.2, 0, 0}});
    Solid solid(problem);
    Vector u;
    solid.initialize_vector(u);
    int calls = 0;
    do {
      const Vector right = solid.right_hand_side();
      dealii::SolverControl control(1000, 1e-9 * right.l2_norm());
      dealii::SolverCG<Vector>(control).solve(solid.constrained_stiffness(), u, right,
                                              solid.preconditioner());
    } while (solid.break_worst_bonds(u) > 0 && ++calls < 2000);
    EXPECT_LT(calls, 2000);

    const std::vector<Position> positions = solid.positions();
    const std::vector<double> damage = solid.damage();
    double broken_beside_notch = 0;
    for (std::size_t i = 0; i < positions.size(); ++i)
      broken_beside_notch += std::abs(positions[i][0] - 12) < 4 ? damage[i] : 0;
    EXPECT_GT(broken_beside_notch, 0.85 * std::accumulate(damage.begin(), damage.end(), 0.));
    for (const std::array<double, 6> &stress : solid.stress(u))
      EXPECT_LT(std::abs(stress[0]), 1e-4) << "the bar has parted";

    Vector sum = u;
    Vector expected = u;
    const Vector wave = wavy_field(solid, 1);
    (solid.toeplitz_part() + solid.surface_part() + solid.fracture_part()).vmult(sum, wave);
    (-1. * solid.stiffness()).vmult(expected, wave);
    EXPECT_LT(relative_distance(sum, expected), 1e-12);
  }
}

TEST(Library, OperatorsFollowTheBondsAsTheyBreak)
{
  Problem problem = box_problem({20, 10, 1});
  problem.materials[0].strength.critical_stretch = 0.01;
  Solid solid(problem);
  const LinearOperator stiffness = solid.stiffness();
  Vector opening;
  solid.initialize_vector(opening);
  const std::vector<Position> positions = solid.positions();
  for (unsigned int i = 0; i < positions.size(); ++i)
    opening[i] = positions[i][0] > 10 ? 1 : 0;
  EXPECT_GT(solid.break_bonds(opening), 100);
  EXPECT_GT(solid.damage()[10], 0.3);
  stiffness.vmult(opening, opening);
  EXPECT_LT(opening.linfty_norm(), 1e-13);
}

TEST(Library, TimeSteppingInterfaceRepeatsTheProgramsRun)
{
  in_2d_and_3d({20, 10, 1}, {9, 6, 5}, [](Problem problem) {
    problem.materials[0].strength.critical_stretch = 0.01;
    problem.constraints = {{"grip",
                            of_position([](const Position &x) { return x[0] < 3; }),
                            Constraint::Kind::velocity,
                            {-0.03, {}, {}}}};
    problem.solver.time_step = 0.25;
    problem.solver.steps = 30;
    const Experiment run(problem);
    run.finish();
    ASSERT_GT(run.system.body->n_broken_bonds(), 0);

    VelocityVerlet verlet{Solid(problem)};
    dealii::TimeStepping::TimeStepping<State> &method = verlet;
    VelocityVerlet::Rates rates;
    VelocityVerlet::InverseJacobians jacobians;
    State y = verlet.initial_state();
    for (double t = 0; t < 7.5;)
      t = method.evolve_one_time_step(rates, jacobians, t, 0.25, y);
    EXPECT_EQ(relative_distance(y.block(0), *run.solver->displacement()), 0);
    EXPECT_EQ(relative_distance(y.block(1), *run.solver->velocity()), 0);
  });
}

TEST(Library, StableTimeStepIsThatOfTheProgram)
{
  in_2d_and_3d({20, 10, 1}, {9, 6, 5}, [](Problem problem) {
    problem.solver.time_step = {};
    problem.solver.steps = 1;
    EXPECT_EQ(Solid(problem).stable_time_step(), Experiment(problem).solver->step_length());
  });
}

TEST(Library, HostsAccelerationActsBesideTheSolidsOwn)
{
  VelocityVerlet verlet{Solid(box_problem({8, 8, 1}))};
  VelocityVerlet::Rates spring{[](double, const State &y) {
    State rate = y;
    rate.block(1).equ(-1, y.block(0));
    rate.block(0) = 0;
    return rate;
  }};
  VelocityVerlet::InverseJacobians jacobians;
  State y = verlet.initial_state();
  y.block(0) = 1;
  for (int step = 0; step < 100; ++step)
    verlet.evolve_one_time_step(spring, jacobians, 0.01 * step, 0.01, y);
  EXPECT_NEAR(y.block(0)[5], std::cos(1), 1e-5);
}
} // namespace perideal::testing
