#pragma once

#include "base/communicator.h"
#include "simulation/control_groups.h"

#include <optional>

namespace perideal
{
/// The number of threads that this rank runs on. Unless a number is asked for, it is the rank's
/// share of the cores that it is bound to, and of its CPU quotas. The limit of deal.II's
/// MultithreadInfo holds in either case, and so does that of MPI. All ranks must call it.
int count_threads(const std::optional<int> &asked_for, const Communicator &communicator,
                  const std::vector<GroupLimit> &quotas = cpu_quotas());
} // namespace perideal
