#pragma once

#include "grid/gathered_window.h"
#include "model/damage_watch.h"
#include "physics/heat/bond_weights.h"
#include "summation/bond_sum.h"

namespace perideal
{
/// The conduction matrix K of an insulated body. (K T)_p = Σ g (T_p − T_q) is the power per volume
/// that leaves a point through its bonds. A bond's conductance g is the product of its weight, its
/// conductivity, its surface correction, and the share μ of its stiffness that it has left.
///
/// The fast form is K T = D T − S T. S is a BondSum over the intact bonds, and the
/// diagonal is D = S χ. Softened bonds are added from a list.
class Conduction
{
public:
  /// Without a method it goes bond by bond.
  Conduction(const Body &body, const std::optional<Method> &method);
  Conduction(const Conduction &) = delete;
  Conduction &operator=(const Conduction &) = delete;

  const Body &body() const { return body_; }

  /// Catches up with the bonds that have softened or broken. The functions below need that.
  void refresh();

  /// Writes K T to `result`, which has a value for each owned point. It exchanges the halo of
  /// `temperature`, so all ranks must call it. `then(tile)` runs as soon as a tile has its values.
  void apply(
      const Vector &temperature, double *result,
      const std::function<void(const Tile &)> &then = [](const Tile &) {}) const;

  /// Does the same from the difference of the temperatures in each bond. That is far slower, but
  /// rounding then takes no heat from a uniform piece of the body.
  void apply_bond_by_bond(const Vector &temperature, double *result,
                          const std::function<void(const Tile &)> &then) const;
  /// Whether the two products agree to rounding. Convolutions only approximate `volume`.
  bool is_exact() const
  {
    return !summation_ || summation_->method() != Method::fft ||
           body_.model().surface_correction != SurfaceCorrection::volume;
  }

  /// Writes the diagonal of K on a tile to `result`, which has a value for each owned point.
  void diagonal(const Tile &tile, double *result) const;

private:
  /// A softened bond, by the places of its ends in a scalar field.
  struct SoftenedConductance
  {
    std::uint32_t p;
    std::uint32_t q;
    double conductance;
  };

  struct TileState
  {
    /// D at each point, or one value if all points have whole families of one material.
    std::vector<double> sums;
    std::vector<SoftenedConductance> softened;
  };

  struct Workspace
  {
    GatheredWindow temperature;
    Window sums;
  };

  void sum_conductances(const Tile &tile, TileState &state) const;
  void apply_quickly(const Tile &tile, const double *temperature, double *result) const;
  /// Calls `action(p, q, conductance)` for each bond of a tile's points.
  template <typename Action>
  void for_each_conductance(const Tile &tile, const Action &action) const;

  const Body &body_;
  ConductionWeights weights_;
  OtherFactors factors_;
  std::optional<Summation> summation_;
  std::optional<BondSum> sum_;
  std::vector<TileState> tiles_;
  DamageWatch damage_;
  Neighbourhoods neighbourhoods_;
  mutable Pool<Workspace> workspaces_;
};
} // namespace perideal
