#pragma once

#include "engine/force.h"

#include <string>

namespace perideal
{
/// An operator by name, with the tiles that suit it.
struct OperatorChoice
{
  std::string name;
  Cell tile_shape;
};

/// Resolves "auto" by the cost model. Throws an InputError for an operator that cannot work.
OperatorChoice choose_operator(const std::string &name, const Model &model, const Workload &work);

std::unique_ptr<Operator> make_operator(const std::string &name, const Body &body);
} // namespace perideal
