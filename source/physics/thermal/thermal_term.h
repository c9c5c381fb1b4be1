#pragma once

#include "summation/summation.h"

namespace perideal
{
/// What the thermal strain ε adds to the forces and the energy of linear bonds.
class ThermalTerm
{
public:
  explicit ThermalTerm(const Summation &summation);

  /// f −= ½ Σ κ r n (ε_p + ε_q) on a tile's window.
  void add(const Tile &tile, double *f) const;

  /// The sum over a tile's points of ¼ Σ κ (r ε̄)²: the energy density of the bonds at u = 0.
  double energy_at_rest(const Tile &tile) const;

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
