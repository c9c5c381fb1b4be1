// Feeds the readers with spoilt files. `./run fuzz` does so for longer, under sanitizers.

#include "geometry/labels.h"
#include "io/decks/deck.h"
#include "simulation/problem_entries.h"
#include "solvers/choice.h"
#include "support/fuzzing.h"

#include <perideal/simulation/program.h>

namespace perideal::testing
{
TEST_F(Fuzz, DeckIsTakenOrRefused)
{
  const Path file = scratch / "deck.prm";
  fuzz(content_of(source_directory / "tests/unit/everything.prm"), file, 600, [&] {
    Deck deck(file, {});
    declare_entries(deck);
    deck.apply();
    const Problem problem = read_settings(deck, file).problem;
    check_fits_solver(problem);
    if (norm(1. * problem.grid.points) < 100) {
      System system = assemble(problem, {});
      make_solver(system, problem.solver);
    }
  });
}

TEST_F(Fuzz, GeometryFileIsTakenOrRefused)
{
  for (const auto &[name, dim] : {std::pair("tests/unit/tetrahedron.stl", 3),
                                  {"prm/geometry/dogbone.stl", 3},
                                  {"prm/geometry/concrete.npy", 2}}) {
    const Path file = scratch / Path(name).filename();
    fuzz(content_of(source_directory / name), file, 400, [&, dimension = dim] {
      const std::shared_ptr<const GeometrySource> source = read_geometry_file(file, dimension);
      const std::array<Position, 2> corners = source->corners(1);
      Labels(*source, grid_around(*source, dimension, norm(corners[1] - corners[0]) / 30))
          .present();
    });
  }
}

TEST_F(Fuzz, CheckpointIsTakenOrRefused)
{
  const std::string deck = source_directory / "tests/unit/everything.prm";
  const auto run = [&](const char *option) {
    const std::array<const char *, 6> arguments{"perideal", deck.c_str(),    "--quiet",
                                                "--output", scratch.c_str(), option};
    ::testing::internal::CaptureStderr();
    const int status = run_program(arguments.size(), arguments.data());
    return std::pair(status, ::testing::internal::GetCapturedStderr());
  };
  ASSERT_EQ(run("--overwrite").first, 0);
  const std::string history = content_of(scratch / "history.csv");
  fuzz(content_of(scratch / "checkpoint.h5"), scratch / "checkpoint.h5", 150, [&] {
    const auto [status, message] = run("--resume");
    EXPECT_EQ(content_of(scratch / "history.csv"), history);
    if (status == 2)
      throw InputError("", message);
    EXPECT_EQ(status, 0) << message;
  });
}
} // namespace perideal::testing
