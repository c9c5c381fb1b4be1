#pragma once

#include "operators/operator.h"

#include <string>

namespace perideal
{
/// An operator by name, with the tiles that suit it.
struct OperatorChoice
{
  std::string name;
  Cell tile_shape;
};

/// "auto" and the names of the operators.
const std::vector<std::string> &operator_names();

/// Resolves "auto" by the cost model. Throws an InputError for a name that is unknown, or cannot
/// work.
OperatorChoice choose_operator(const std::string &name, const Model &model, const Workload &work);

std::unique_ptr<Operator> make_operator(const std::string &name, const Body &body);
} // namespace perideal
