#pragma once

#include "base/registry.h"
#include "engine/system.h"

namespace perideal
{
/// Makes the force of a host's operator, given the system with the one that `auto` chooses.
using OperatorPlugin = std::function<std::shared_ptr<Force>(const System &)>;

/// The choices for Solver/Operator.
Registry<OperatorPlugin> &operator_registry();

} // namespace perideal
