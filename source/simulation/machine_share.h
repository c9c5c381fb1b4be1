#pragma once

#include "base/communicator.h"
#include "simulation/control_groups.h"

// The ranks on one machine divide its cores and its memory among them. Each thing is divided evenly
// among the ranks that can use it. All ranks must call these functions.
namespace perideal
{
/// This rank's share of the cores that it may run on, which are given by their numbers.
double share_of_cores(const std::vector<std::int64_t> &cores, const Communicator &communicator);

/// This rank's share of the tightest of its limits. It is infinite if there is none.
double share_of_limits(const std::vector<GroupLimit> &limits, const Communicator &communicator);
} // namespace perideal
