#include "support/test.h"

#include "simulation/machine_share.h"

#include <unistd.h>

#include <fstream>

namespace perideal::testing
{
/// Builds a mock of the files in which Linux shows a process its control groups.
class ControlGroups : public ::testing::Test
{
protected:
  void TearDown() override { std::filesystem::remove_all(root); }

  void put(const Path &file, const std::string &content) const
  {
    std::filesystem::create_directories((root / file).parent_path());
    std::ofstream(root / file) << content << "\n";
  }

  double memory() const { return share_of_limits(memory_limits(root), {}); }
  double cores() const { return share_of_limits(cpu_quotas(root), {}); }

  const Path root =
      std::filesystem::temp_directory_path() / ("perideal_groups_" + std::to_string(getpid()));
};

TEST_F(ControlGroups, LimitOfABatchJobBindsItsTasksInVersion2)
{
  put("proc/self/cgroup", "0::/slurm/job:7/step/task");
  put("sys/fs/cgroup/slurm/memory.max", "9000000000");
  put("sys/fs/cgroup/slurm/job:7/memory.max", "2000000000");
  put("sys/fs/cgroup/slurm/job:7/cpu.max", "max 100000");
  put("sys/fs/cgroup/slurm/job:7/step/cpu.max", "250000 100000");
  put("sys/fs/cgroup/slurm/job:7/step/task/memory.max", "max");
  put("sys/fs/cgroup/slurm/other/memory.max", "1");
  EXPECT_EQ(memory(), 2e9);
  EXPECT_EQ(cores(), 2.5);
}

TEST_F(ControlGroups, EachControllerHasItsOwnGroupsInVersion1)
{
  put("proc/self/cgroup", "5:cpuset:/a\n4:memory:/job/step\n3:cpu,cpuacct:/b\n0::/");
  put("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "3000000000");
  put("sys/fs/cgroup/memory/job/step/memory.limit_in_bytes", "9223372036854771712");
  for (const std::string group : {"", "a/", "b/"})
    put("sys/fs/cgroup/cpu/" + group + "cpu.cfs_period_us", "100000");
  put("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1");
  put("sys/fs/cgroup/cpu/a/cpu.cfs_quota_us", "1000");
  put("sys/fs/cgroup/cpu/b/cpu.cfs_quota_us", "400000");
  EXPECT_EQ(memory(), 3e9);
  EXPECT_EQ(cores(), 4);
}

TEST_F(ControlGroups, ContainerSeesItsOwnGroupAtTheTop)
{
  put("proc/self/cgroup", "4:memory:/docker/1f2e");
  put("sys/fs/cgroup/memory/memory.limit_in_bytes", "500000000");
  EXPECT_EQ(memory(), 5e8);
}

TEST_F(ControlGroups, MachineWithoutThemHasNoLimit)
{
  EXPECT_TRUE(std::isinf(memory()) && std::isinf(cores()));
}

TEST_F(ControlGroups, QuotaLowersOnlyTheDefaultNumberOfThreads)
{
  put("proc/self/cgroup", "0::/");
  for (const char *quota : {"150000 100000", "20000 100000"}) {
    put("sys/fs/cgroup/cpu.max", quota);
    EXPECT_EQ(count_threads(std::nullopt, {}, cpu_quotas(root)), 1);
  }
  EXPECT_EQ(count_threads(2, {}, cpu_quotas(root)), count_threads(2, {}, {}));
}

TEST(Lattice, NormOfALongGridDoesNotOverflow)
{
  EXPECT_EQ(norm(Cell{300000, 400000, 0}), 500000);
  EXPECT_EQ(norm(Cell{46341, 0, 0}), 46341);
}
} // namespace perideal::testing
