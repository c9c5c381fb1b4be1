#include "support/test.h"

#include "simulation/machine_share.h"

#include <numeric>

namespace perideal::testing
{
TEST(SharedMachine, RanksDivideOnlyTheCoresThatTheyHaveInCommon)
{
  // The even ranks are bound to one socket of six cores, and the odd ones to another.
  const Communicator world(MPI_COMM_WORLD);
  const int socket = world.rank() % 2;
  const int ranks_on_socket = (world.size() + 1 - socket) / 2;
  std::vector<std::int64_t> cores(6);
  std::iota(cores.begin(), cores.end(), 6 * socket);
  EXPECT_DOUBLE_EQ(share_of_cores(cores, world), 6. / ranks_on_socket);
}

TEST(SharedMachine, RanksDivideTheLimitOfTheirJobButNotThoseOfTheirTasks)
{
  const Communicator world(MPI_COMM_WORLD);
  const GroupLimit job{120, 1};
  const GroupLimit task{30, 2 + world.rank()};
  EXPECT_EQ(share_of_limits({job}, world), 120. / world.size());
  EXPECT_EQ(share_of_limits({job, task}, world), std::min(30., 120. / world.size()));
}
} // namespace perideal::testing
