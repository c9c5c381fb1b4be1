#pragma once

#include "operators/operator.h"

namespace perideal
{
/// The meshfree method as it is defined, bond by bond. Every fast path is tested against it.
class ReferenceOperator : public Operator
{
public:
  explicit ReferenceOperator(const Body &body);

private:
  void prepare(const Vector &u, Forces forces) const override;
  void apply_to_window(const Tile &tile, const double *u, Forces forces, double *f) const override;

  /// Of a state-based body: the components of T = βθ a, each a scalar field.
  std::vector<Field> pressures_;
};
} // namespace perideal
