#pragma once

#include "engine/force.h"
#include "physics/dilatation/dilatation_gauges.h"

namespace perideal
{
/// What the state-based model adds to the bond-based one: the forces of the energy density ½βθ².
///
/// It is two passes, with a halo exchange between them. The first sums θ = G u and keeps the
/// pressure βθ; the second spreads that by −Gᵀ. Each tile takes the cheapest form of G that is
/// exact on it:
/// - a scalar convolution, in the interior, where a is a constant times the identity;
/// - shared lists with a built into their weights, where many segments have the same surroundings;
/// - else a convolution for each component of a.
class DilatationTerm
{
public:
  explicit DilatationTerm(const Summation &summation);

  /// The first pass, whose windows `owner` gathers.
  void find_pressures(const Operator &owner, const Vector &u, Forces forces);

  /// The second, on a tile's window.
  void add(const Tile &tile, double *f) const;

  /// The sum over a tile's points of ½β(dε)²: the energy density at u = 0 under the thermal strain
  /// ε.
  double energy_at_rest(const Tile &tile) const;

private:
  struct Workspace
  {
    Window scalar;
    Window tensor;
    Window force;
  };

  void list_gauged_bonds(const Tile &tile);
  bool has_lists(const Tile &tile) const
  {
    return gathering_.n_entries(tile) > 0 && gauges_.is_undamaged(tile);
  }
  /// Σ κ (a_p·B)(n·u_q) for the points of a tile.
  void sum_extensions(const Tile &tile, const double *u, double *sums) const;

  const Summation &summation_;
  const Body &body_;
  DilatationGauges gauges_;
  /// βθ
  Field pressures_;
  std::unique_ptr<PreparedSum> scalar_gather_;
  std::unique_ptr<PreparedSum> scalar_spread_;
  std::unique_ptr<PreparedSum> tensor_gather_;
  std::unique_ptr<PreparedSum> tensor_spread_;
  /// With the weights of the bonds times a·n⊗n, of their near end and of their far end.
  WeightLists gathering_;
  WeightLists spreading_;
  std::optional<ListSum> listed_gather_;
  std::optional<ListSum> listed_spread_;
  mutable Pool<Workspace> workspaces_;
};
} // namespace perideal
