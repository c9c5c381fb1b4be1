#pragma once

#include "base/communicator.h"

#include <optional>

namespace perideal
{
/// The number of threads that this rank runs on: those that were asked for, or else the cores that
/// it is bound to, but no more than its share of the machine. All ranks must call it.
int count_threads(const std::optional<int> &asked_for, const Communicator &communicator);
} // namespace perideal
