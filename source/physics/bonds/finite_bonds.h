#pragma once

#include "physics/bonds/bond_term.h"
#include "summation/summation.h"

namespace perideal
{
/// The forces of bonds with finite kinematics, free strain included.
class FiniteBonds : public BondTerm
{
public:
  explicit FiniteBonds(const Summation &summation);

  void apply(const Tile &tile, const Operand &u, Forces forces, double *f) const override;
  double energy(const Tile &tile, const double *u) const override;
  Degree degree() const override { return Degree::nonlinear; }

  Eigenstrain eigenstrain;

private:
  struct Workspace
  {
    Window exact;
    std::optional<WindowOf<float>> rounded;
  };

  /// The number of components that a workspace has.
  int width() const { return eigenstrain.gather ? symmetric_size(body().dim()) : 2; }
  /// Gathers the free strain of a tile into a window and returns that, or null if there is none.
  const double *gather_free_strain(const Tile &tile, const Window &window) const;

  /// The tangent at rest.
  ListSum linear_;
  const Summation &summation_;
  mutable Pool<Workspace> workspaces_;
};
} // namespace perideal
