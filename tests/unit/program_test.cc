// These tests need a process in which no host has started MPI.

#include "support/test.h"

#include <perideal/simulation/program.h>

#include <unistd.h>

#include <filesystem>

namespace perideal::testing
{
TEST(Program, StartsMpiForAMirrorAndRunsAgain)
{
  const char *const deck = PERIDEAL_SOURCE_DIRECTORY "/tests/program/decks/bar.prm";
  const std::string output =
      std::filesystem::temp_directory_path() / ("perideal_twice_" + std::to_string(getpid()));
  const std::array arguments{"perideal",
                             deck,
                             "--quiet",
                             "--output",
                             output.c_str(),
                             "--set",
                             "Solver/Type=cg",
                             "--set",
                             "Geometry/Symmetry=-y",
                             "--set",
                             "Output/Format=none",
                             "--set",
                             "Output/Point table=false"};
  for (int call = 0; call < 2; ++call) {
    EXPECT_EQ(run_program(arguments.size(), arguments.data()), 0);
    int started = 0;
    int ended = 0;
    MPI_Initialized(&started);
    MPI_Finalized(&ended);
    EXPECT_TRUE(started != 0 && ended == 0);
  }
  std::filesystem::remove_all(output);
}
} // namespace perideal::testing
