#pragma once

#include "base/communicator.h"
#include "simulation/control_groups.h"

#include <optional>

// The ranks on one machine divide its cores and its memory among them. Each thing is divided evenly
// among the ranks that can use it. All ranks must call these functions.
namespace perideal
{
/// This rank's share of the cores that it may run on, which are given by their numbers.
double share_of_cores(const std::vector<std::int64_t> &cores, const Communicator &communicator);

/// This rank's share of the tightest of its limits. It is infinite if there is none.
double share_of_limits(const std::vector<GroupLimit> &limits, const Communicator &communicator);

/// The bytes that this rank may use, which its machine and its control groups limit.
double share_of_memory(const Communicator &communicator);

/// The number of threads that this rank runs on. Unless a number is asked for, it is the rank's
/// share of the cores that it is bound to, and of its CPU quotas. The limit of deal.II's
/// MultithreadInfo holds in either case, and so does that of MPI. All ranks must call it.
int count_threads(const std::optional<int> &asked_for, const Communicator &communicator,
                  const std::vector<GroupLimit> &quotas = cpu_quotas());
} // namespace perideal
