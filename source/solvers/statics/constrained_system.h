#pragma once

#include "engine/system.h"
#include "grid/tiled_vector.h"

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
  /// Does the same for two different vectors, and copies `u` only if it must.
  void vmult(TiledVector &f, const TiledVector &u) const;

  /// Sets the right-hand side for all that is prescribed as it stands, and the held components of
  /// `u`.
  void set_right_side(Vector &right, const Vector &u) const;

  /// The norm of the whole force f(u) + b over the free components.
  double residual(const Vector &u) const;

private:
  /// Sets `f` from `u` and from `free`, which is `u` with zeros in the held components.
  void multiply(Vector &f, const Vector &u, const Vector &free) const;

  const System &system_;
  const PointSet &points_;
  int dim_;
  /// The whole forces, unless they are nonlinear.
  Forces forces_;
  Field scratch_;
};
} // namespace perideal
