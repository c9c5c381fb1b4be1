#pragma once

#include "base/registry.h"
#include "engine/system.h"

namespace perideal
{
/// Makes a host's operator, given the system with the one that `auto` chooses.
using OperatorPlugin = std::function<std::shared_ptr<Operator>(const System &)>;

/// The choices for Solver/Operator.
Registry<OperatorPlugin> &operator_registry();

/// Null for an operator that is built in. Throws an InputError for a name that is unknown, or
/// cannot work with the model.
const OperatorPlugin *find_operator_plugin(const std::string &name, const Model &model);
} // namespace perideal
