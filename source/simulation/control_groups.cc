#include "simulation/control_groups.h"

#include "base/text.h"

#include <sys/stat.h>

#include <algorithm>
#include <fstream>
#include <functional>
#include <optional>

namespace perideal
{
namespace
{
/// Adds the directory of a group, and those of all groups around it. A container may see its own
/// group at the top of the hierarchy, and then only that directory exists.
void add_nested_groups(Path directory, const Path &group, std::vector<Path> &directories)
{
  directories.push_back(directory);
  for (const Path &name : group.relative_path())
    directories.push_back(directory /= name);
}

/// The directories of all groups that hold this process and may have a controller's limits.
std::vector<Path> group_directories(const Path &root, const std::string &controller)
{
  const Path top = root / "sys/fs/cgroup";
  std::vector<Path> directories;
  std::ifstream memberships(root / "proc/self/cgroup");
  // A line reads "number:controllers:group". That of version 2 names no controllers.
  for (std::string number, controllers, group; std::getline(memberships, number, ':') &&
                                               std::getline(memberships, controllers, ':') &&
                                               std::getline(memberships, group);) {
    const std::vector<std::string> names = split(controllers, ',');
    if (names.empty())
      add_nested_groups(top, group, directories);
    else if (std::count(names.begin(), names.end(), controller) > 0)
      add_nested_groups(top / controller, group, directories);
  }
  return directories.empty() ? std::vector{top} : directories;
}

/// The numbers at the start of a file. The words "max" and "-1", which mean no limit, end them.
std::vector<double> positive_numbers_in(const Path &path)
{
  std::ifstream file(path);
  file.imbue(std::locale::classic());
  std::vector<double> numbers;
  for (double number = 0; file >> number && number > 0;)
    numbers.push_back(number);
  return numbers;
}

std::vector<GroupLimit>
group_limits(const Path &root, const std::string &controller,
             const std::function<std::optional<double>(const Path &)> &limit_in)
{
  std::vector<GroupLimit> limits;
  for (const Path &directory : group_directories(root, controller)) {
    struct stat status = {};
    if (const std::optional<double> amount = limit_in(directory);
        amount && stat(directory.c_str(), &status) == 0)
      limits.push_back({*amount, static_cast<std::int64_t>(status.st_ino)});
  }
  return limits;
}
} // namespace

std::vector<GroupLimit> memory_limits(const Path &root)
{
  return group_limits(root, "memory", [](const Path &group) -> std::optional<double> {
    for (const char *file : {"memory.max", "memory.limit_in_bytes"})
      if (const std::vector<double> bytes = positive_numbers_in(group / file); !bytes.empty())
        return bytes[0];
    return std::nullopt;
  });
}

std::vector<GroupLimit> cpu_quotas(const Path &root)
{
  return group_limits(root, "cpu", [](const Path &group) -> std::optional<double> {
    // Version 2 has the quota and its period in one file, and version 1 has a file for each.
    std::vector<double> times;
    for (const char *file : {"cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"})
      for (const double time : positive_numbers_in(group / file))
        times.push_back(time);
    return times.size() == 2 ? std::optional(times[0] / times[1]) : std::nullopt;
  });
}
} // namespace perideal
