#pragma once

#include "engine/force.h"

namespace perideal
{
/// The meshfree method as it is defined, bond by bond. Every fast path is tested against it.
class ReferenceBonds : public Operator
{
public:
  explicit ReferenceBonds(const Body &body);

private:
  void prepare(const Vector &u, Forces forces) const override;
  void apply_to_window(const Tile &tile, const double *u, Forces forces, double *f) const override;

  /// Of a state-based body: the components of T = βθ a, each a scalar field.
  std::vector<Field> pressures_;
};
} // namespace perideal
