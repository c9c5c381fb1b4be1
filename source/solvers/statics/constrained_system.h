#pragma once

#include "engine/system.h"

namespace perideal
{
/// K u = b with the constraints eliminated symmetrically: a held component has only a diagonal
/// entry, and what its value does to the others moves to the right. All ranks must make each call.
class ConstrainedSystem
{
public:
  explicit ConstrainedSystem(const System &system);

  /// `f` may be `u`.
  void vmult(Vector &f, const Vector &u) const;

  /// For the loads and the temperature as they are, and the held components of `u`.
  void set_right_side(Vector &right, const Vector &u) const;

  /// |A u + b| over the free components.
  double residual(const Vector &u) const;

private:
  const System &system_;
  const PointSet &points_;
  int dim_;
  /// With the thermal ones, if they are linear.
  Forces forces_;
  Field scratch_;
};
} // namespace perideal
