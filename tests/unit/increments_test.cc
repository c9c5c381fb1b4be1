#include "solvers/statics/increments.h"
#include "summation/window_algebra.h"
#include "support/test.h"

#include <perideal/base/errors.h>

namespace perideal::testing
{
namespace
{
/// Ends increments at one time, and refuses those in which a point moves too far.
class CornerAndPace : public IncrementControl
{
public:
  static constexpr double corner = 0.3;
  static constexpr double most_travel = 0.011;

  double propose(const Increment &increment, const System &) override
  {
    return increment.from < corner ? std::min(increment.to, corner) : increment.to;
  }

  std::optional<double> judge(const Candidate &candidate) override
  {
    double travel = 0;
    for (std::size_t i = 0; i < n_owned_values(candidate.u); ++i)
      travel = std::max(travel, std::abs(values(candidate.u)[i] - values(candidate.start)[i]));
    if (travel <= most_travel)
      return std::nullopt;
    return candidate.increment.from + candidate.increment.length() / 2;
  }
};

/// Notes the times of the states that the solver commits and reverts.
struct Logbook : Prescribed, History
{
  void move_to(double t) override { time = t; }
  void commit(const Vector &) override { commits.push_back(time); }
  void revert() override { reverts.push_back(time); }

  double time = 0;
  std::vector<double> commits;
  std::vector<double> reverts;
};

/// Halves an increment that has no equilibrium.
struct Halver : IncrementControl
{
  std::optional<double> retreat(const Increment &increment) override
  {
    return increment.from + increment.length() / 2;
  }
};

/// Springs that draw each point that has begun to move to an anchor absurdly far away.
class FarAnchors : public Term
{
public:
  explicit FarAnchors(const Body &body) : body_(body) {}

  void apply(const Tile &tile, const Operand &u, Forces forces, double *f) const override
  {
    if (forces == Forces::whole)
      for_each_window_row(body_.layout(), tile, body_.dim(), [&](std::ptrdiff_t first, int length) {
        for (std::ptrdiff_t i = first; i < first + length; ++i)
          f[i] += u.exact[i] == 0 ? 0 : 1e18 - u.exact[i];
      });
  }
  double energy(const Tile &, const double *) const override { return 0; }
  Degree degree() const override { return Degree::unilateral; }

private:
  const Body &body_;
};
} // namespace

TEST(Increments, AnOverloadThatACutHasNotLoweredIsAJumpUnlessAnotherControlHasCutSince)
{
  Problem problem = box_problem({12, 8, 1});
  problem.materials[0].strength.critical_stretch = 0.01;
  System system = build(problem);
  system.components.add<Halver>();
  const PeakForces peaks(system);
  const Field start = random_field(system, 1);
  const Field u = random_field(system, 2);
  for (const bool another_cuts : {false, true}) {
    Increments increments(system, peaks, 1);
    increments.propose({0.5, 1});
    ASSERT_TRUE(increments.cut(*start, *u, 5));
    if (another_cuts) {
      ASSERT_TRUE(increments.retreat());
    }
    EXPECT_EQ(increments.cut(*start, *u, 5), another_cuts);
  }
}

TEST(Increments, ASolveThatDivergesIsAnErrorAndNoResult)
{
  Problem problem = box_problem({30, 10, 1});
  problem.solver.type = "cg";
  problem.solver.steps = 1;
  problem.solver.maximum_iterations = 300;
  problem.constraints = {{"grip",
                          of_position([](const Position &x) { return x[0] < 3; }),
                          Constraint::Kind::displacement,
                          {0.1, 0, 0}}};
  System system = build(problem);
  system.force->add<FarAnchors>(*system.body);
  const std::unique_ptr<Solver> solver = make_solver(system, problem.solver);
  solver->start();
  try {
    while (!solver->finished())
      solver->advance();
    ADD_FAILURE() << "it has ended at " << largest(by_cell(system, *solver->displacement()));
  } catch (const RunError &error) {
    EXPECT_NE(std::string(error.what()).find("diverged"), std::string::npos) << error.what();
  }
}

TEST(Increments, AControlEndsAndCutsThemAndOnlyThoseThatItAcceptsAreCommitted)
{
  with_static_solvers({30, 10, 1}, {14, 5, 4}, [](Problem problem) {
    // The grip goes out to 0.03 at the corner, and is back at the end of the only load step.
    const auto stroke = [](double t) { return 0.1 * std::min(t, 0.3 * (1 - t) / 0.7); };
    const double end = problem.grid.points[0] - 3;
    clamp(problem);
    problem.constraints.push_back({"grip",
                                   of_position([=](const Position &x) { return x[0] > end; }),
                                   Constraint::Kind::displacement,
                                   {of_time(stroke), 0, 0}});
    System system = build(problem);
    system.components.add<CornerAndPace>();
    const auto logbook = system.components.add<Logbook>();
    const std::unique_ptr<Solver> solver = make_solver(system, problem.solver);
    solver->start();
    while (!solver->finished())
      solver->advance();

    ASSERT_GE(logbook->commits.size(), 6U) << "each way is over twice the most travel";
    EXPECT_EQ(logbook->commits.back(), 1);
    EXPECT_EQ(std::count(logbook->commits.begin(), logbook->commits.end(), CornerAndPace::corner),
              1);
    double last = 0;
    for (const double t : logbook->commits) {
      EXPECT_GT(t, last);
      EXPECT_LE(std::abs(stroke(t) - stroke(std::exchange(last, t))), CornerAndPace::most_travel);
    }
    ASSERT_FALSE(logbook->reverts.empty());
    EXPECT_EQ(logbook->reverts.front(), CornerAndPace::corner);
  });
}
} // namespace perideal::testing
