#pragma once

#include "operators/operator.h"

namespace perideal
{
/// The meshfree method as it is defined, bond by bond. Every fast path is tested against it.
class ReferenceOperator : public Operator
{
public:
  using Operator::Operator;

  void apply_to_window(const Tile &tile, const double *u, double *f) const override;
};
} // namespace perideal
