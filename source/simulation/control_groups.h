#pragma once

#include "io/files.h"

#include <vector>

// Containers and batch systems limit a process through Linux's control groups (cgroups). Groups are
// nested, and the limit of every group around a process binds it. These functions read versions 1
// and 2 of the groups, from /proc and /sys/fs/cgroup below `root`.
namespace perideal
{
/// A limit that all processes of one control group share.
struct GroupLimit
{
  double amount;
  /// A number that is the same for all processes of the group on one machine.
  std::int64_t group;
};

/// The limits on the memory of this process, in bytes.
std::vector<GroupLimit> memory_limits(const Path &root = "/");

/// The limits on the processor time of this process, as numbers of cores that are always busy.
std::vector<GroupLimit> cpu_quotas(const Path &root = "/");
} // namespace perideal
