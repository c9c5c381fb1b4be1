#pragma once

#include "engine/term.h"
#include "summation/summation.h"

namespace perideal
{
/// What the free strain ε adds to the forces and the energy of linear bonds.
class ThermalTerm : public Term
{
public:
  explicit ThermalTerm(const Summation &summation);

  /// Adds f = −½ Σ κ r n (ε_p + ε_q), which does not depend on the displacement.
  void apply(const Tile &tile, const double *u, Forces forces, double *f) const override;
  /// The energy density is −u·f, plus the ¼ Σ κ (r ε̄)² that the bonds hold at u = 0.
  double energy(const Tile &tile, const double *u) const override;
  Degree degree() const override { return Degree::affine; }

private:
  struct Workspace
  {
    Window strain;
    Window body;
    Window far;
    Window near;
  };

  /// Calls `action(place in a window, Σ K (ε_p + ε_q), ε_p)` for each point and output.
  template <typename Action>
  void sum_both_ends(const PreparedSum &kernel, const Tile &tile, const Action &action) const;

  const Summation &summation_;
  std::unique_ptr<PreparedSum> push_;
  std::unique_ptr<PreparedSum> square_;
  mutable Pool<Workspace> workspaces_;
};
} // namespace perideal
