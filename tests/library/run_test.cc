#include "base/text.h"
#include "support/test.h"

#include <perideal/library/solid_of_run.h>
#include <perideal/library/velocity_verlet.h>
#include <perideal/simulation/program.h>

#include <csignal>
#include <fstream>

namespace perideal::testing
{
namespace
{
const std::string busy_deck = PERIDEAL_SOURCE_DIRECTORY "/tests/program/decks/busy_2d.prm";
const std::string bar_deck = PERIDEAL_SOURCE_DIRECTORY "/tests/program/decks/bar.prm";

/// A plate that is pulled until bonds break.
Problem torn_plate()
{
  Problem problem = box_problem({60, 30, 1});
  problem.materials[0].strength.critical_stretch = 0.01;
  problem.solver.steps = 40;
  pull(problem, 0, 0.02);
  return problem;
}

OutputParameters with_point_table()
{
  OutputParameters output;
  output.point_table = true;
  return output;
}
} // namespace

/// Gives each test a directory of its own, on all ranks.
class SharedRun : public ::testing::Test
{
protected:
  void TearDown() override
  {
    MPI_Barrier(MPI_COMM_WORLD);
    Communicator(MPI_COMM_WORLD).on_root([&] { std::filesystem::remove_all(scratch); });
  }

  RunOptions options(const char *directory, RunOptions::Start start = RunOptions::Start::anew) const
  {
    return {start, MPI_COMM_WORLD, 1, scratch / directory, true};
  }

  int run_as_program(const char *directory) const
  {
    const std::string output = scratch / directory;
    const std::array arguments{"host", busy_deck.c_str(), "--quiet", "--output", output.c_str()};
    return run_program(arguments.size(), arguments.data());
  }

  std::string bytes_of(const std::string &file) const
  {
    std::ifstream stream(scratch / file);
    EXPECT_TRUE(stream) << file;
    return {std::istreambuf_iterator<char>(stream), {}};
  }

  void expect_same_tables(const std::string &directory, const std::string &expected) const
  {
    for (const char *file : {"/history.csv", "/points.csv"})
      EXPECT_TRUE(bytes_of(directory + file) == bytes_of(expected + file)) << directory << file;
  }

  const std::filesystem::path scratch =
      std::string("run_test_") + ::testing::UnitTest::GetInstance()->current_test_info()->name();
};

TEST_F(SharedRun, SteppingAndLookingGivesTheBitsOfTheProgram)
{
  ASSERT_EQ(run_as_program("program"), 0);
  perideal::Run run(busy_deck, {}, options("stepped"));
  while (run.step()) {
    EXPECT_EQ(run.totals().at("time"), run.time());
    if (run.steps() == 7) {
      EXPECT_EQ(run.fields().at("vy").size() * 2, run.velocity().locally_owned_size());
      EXPECT_EQ(run.summary().at("steps"), 7);
      EXPECT_EQ(run.cracks().at("opening").empty(), run.totals().at("crack_area") == 0);
      run.write_fields();
      EXPECT_TRUE(run.write_checkpoint());
    }
  }
  EXPECT_EQ(run.status(), perideal::Run::Status::finished);
  EXPECT_EQ(run.steps(), 60);
  expect_same_tables("stepped", "program");
  EXPECT_EQ(bytes_of("stepped/parameters.prm"), bytes_of("program/parameters.prm"));
  EXPECT_NE(bytes_of("stepped/solution.pvd").find("solution-000007"), std::string::npos);
}

TEST_F(SharedRun, SolidOfAStageOutlivesTheCheckpointThatItBeganFrom)
{
  OutputParameters output;
  output.checkpoint_interval = 1000;
  Problem problem = torn_plate();
  perideal::Run(problem, output, options("first")).run_to_end();
  problem.initial_conditions.checkpoint = scratch / "first" / "checkpoint.h5";
  const Solid solid = solid_of(perideal::Run(problem, output, options("second")));
  EXPECT_TRUE(VelocityVerlet(solid).initial_state().all_zero());
}

TEST_F(SharedRun, ValuesAreThoseOfTheResultFiles)
{
  perideal::Run run(busy_deck, {"Solver/Steps=20"}, options("values"));
  run.run_to_end();
  const std::vector<std::string> lines = split(bytes_of("values/history.csv"), '\n');
  const std::vector<std::string> names = split(lines.at(0), ',');
  const std::vector<std::string> last_row = split(lines.at(3), ',');
  const std::map<std::string, double> totals = run.totals();
  ASSERT_EQ(totals.size(), names.size());
  for (std::size_t i = 0; i < names.size(); ++i)
    EXPECT_EQ(totals.at(names[i]), std::stod(last_row.at(i))) << names[i];

  const std::map<std::string, std::vector<double>> fields = run.fields();
  const Solid solid = solid_of(run);
  const std::vector<Position> positions = solid.positions();
  for (std::size_t i = 0; i < positions.size(); ++i) {
    ASSERT_EQ(fields.at("y").at(i), positions[i][1]);
    ASSERT_EQ(fields.at("uy").at(i), run.displacement().local_element(positions.size() + i));
  }
  EXPECT_EQ(fields.at("damage"), solid.damage());
  EXPECT_EQ(run.summary().at("bonds"), solid.n_bonds());
  EXPECT_EQ(run.summary().at("limit_load_reached"), 0);
  EXPECT_GT(run.summary().at("seconds/total"), 0);
}

TEST_F(SharedRun, EachRankGetsAllRowsOfTheTableOfCracks)
{
  perideal::Run run(busy_deck, {}, options("cracks"));
  EXPECT_TRUE(run.cracks().at("x").empty());
  run.run_to_end();
  const std::vector<std::string> lines = split(trimmed(bytes_of("cracks/cracks.csv")), '\n');
  const std::vector<std::string> names = split(lines.at(0), ',');
  const std::vector<std::string> last_row = split(lines.back(), ',');
  const std::map<std::string, std::vector<double>> cracks = run.cracks();
  ASSERT_EQ(cracks.size(), names.size());
  for (std::size_t i = 0; i < names.size(); ++i) {
    ASSERT_EQ(cracks.at(names[i]).size(), lines.size() - 1);
    EXPECT_EQ(cracks.at(names[i]).back(), std::stod(last_row.at(i))) << names[i];
  }
}

TEST_F(SharedRun, StaticStepIsOneWholeLoadStep)
{
  perideal::Run run(bar_deck, {"Solver/Steps=2"}, options("static"));
  ASSERT_TRUE(run.step());
  EXPECT_EQ(run.time(), 0.5);
  // The traction is 0.001 t on a face of height 1, and the solver's tolerance is 1e-8.
  EXPECT_NEAR(run.totals().at("wall_fx"), -0.0005, 1e-9);
  EXPECT_EQ(run.velocity().l2_norm(), 0);
  EXPECT_TRUE(run.step());
  EXPECT_FALSE(run.step());
}

TEST_F(SharedRun, SignalStopsOneRunAndLeavesTheNextAndTheHostAlone)
{
  static volatile std::sig_atomic_t host_got_signal = 0;
  const auto earlier = std::signal(SIGTERM, [](int) { host_got_signal = 1; });
  RunOptions listening = options("signalled");
  listening.stops_on_signals = true;
  perideal::Run run(busy_deck, {}, listening);
  std::raise(SIGTERM);
  run.run_to_end();
  EXPECT_EQ(run.status(), perideal::Run::Status::stopped);
  EXPECT_EQ(host_got_signal, 0);

  for (const char *directory : {"first", "second"})
    ASSERT_EQ(run_as_program(directory), 0);
  expect_same_tables("second", "first");
  std::raise(SIGTERM);
  EXPECT_EQ(host_got_signal, 1);
  std::signal(SIGTERM, earlier);
}

TEST_F(SharedRun, ProblemResumesToTheBitsOfAnUnbrokenRun)
{
  perideal::Run whole(torn_plate(), with_point_table(), options("whole"));
  whole.run_to_end();
  EXPECT_GT(whole.totals().at("broken_bonds"), 0);
  {
    perideal::Run first(torn_plate(), with_point_table(), options("parts"));
    while (first.steps() < 17)
      first.step();
    first.stop();
    EXPECT_EQ(first.status(), perideal::Run::Status::stopped);
    EXPECT_FALSE(first.step());
  }
  EXPECT_THROW(perideal::Run(torn_plate(), with_point_table(), options("parts")), InputError);
  perideal::Run second(torn_plate(), with_point_table(),
                       options("parts", RunOptions::Start::resume));
  EXPECT_EQ(second.steps(), 17);
  second.run_to_end();
  expect_same_tables("parts", "whole");
}

TEST_F(SharedRun, ChangedProblemIsRefusedByName)
{
  perideal::Run(torn_plate(), {}, options("changed")).stop();
  const RunOptions resuming = options("changed", RunOptions::Start::resume);
  const auto refusal = [&](const std::function<void(Problem &)> &change) {
    Problem problem = torn_plate();
    change(problem);
    return refused_entry([&] { perideal::Run(problem, {}, resuming).run_to_end(); });
  };
  EXPECT_EQ(refusal([](Problem &problem) { problem.grid.spacing = 2; }), "Grid/Spacing");
  EXPECT_EQ(refusal([](Problem &problem) { problem.loads.pop_back(); }), "Loads");
  EXPECT_EQ(refusal([](Problem &problem) { problem.materials[0].density = 3; }),
            "Materials/only/Density");
  EXPECT_EQ(
      refusal([](Problem &problem) { problem.materials[0].strength.critical_stretch = 0.02; }),
      "Materials/only/Critical stretch");
  EXPECT_EQ(refusal([](Problem &problem) { problem.loads[0].face.axis = 1; }), "Loads/down/Face");
  EXPECT_THROW(perideal::Run(bar_deck, {}, resuming), InputError);
  EXPECT_EQ(refusal([](Problem &problem) { problem.solver.steps = 50; }), "no error");
}

TEST_F(SharedRun, BadOutputParametersAreRefusedByName)
{
  OutputParameters output;
  EXPECT_EQ(refused_entry([&] { perideal::Run(torn_plate(), output).step(); }), "Output/Directory");
  output.history_interval = 0;
  EXPECT_EQ(refused_entry([&] { perideal::Run(torn_plate(), output, options("bad")).step(); }),
            "Output/History interval");
}

TEST_F(SharedRun, FailedRunSaysSoAndTakesNoMoreSteps)
{
  perideal::Run run(bar_deck, {"Solver/Maximum iterations=3"}, options("failed"));
  EXPECT_THROW(run.step(), RunError);
  EXPECT_EQ(run.status(), perideal::Run::Status::failed);
  EXPECT_FALSE(run.step());
  EXPECT_FALSE(run.write_checkpoint());
  EXPECT_NE(bytes_of("failed/summary.json").find("\"failed\""), std::string::npos);
}
} // namespace perideal::testing
