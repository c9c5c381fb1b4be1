#include "support/test.h"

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
} // namespace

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
