#pragma once

#include "base/threads.h"
#include "kernels/bond_list.h"
#include "summation/other_factors.h"
#include "summation/window_algebra.h"

namespace perideal
{
/// The separable part of the bond factors on each tile, as a sum Σ_j a_j(p) b_j(q). A sum over
/// bonds with these factors costs one convolution for each product: one for each material within
/// reach, times a few for the volume correction near a surface. Most tiles have a single constant.
class SeparableFactors
{
public:
  /// The factors are the body's own, unless `other` gives some.
  explicit SeparableFactors(const Body &body, const OtherFactors *other = nullptr);

  /// The factor of all bonds of a tile, if they have the same.
  const std::optional<double> &constant(const Tile &tile) const
  {
    return plans_[tile.index].constant;
  }

  /// `sum(b x, b, result)` must write to the target `result` on the tile's points. b is null if it
  /// is 1.
  using Sum = std::function<void(const Operand &, const double *, const Target &)>;

  /// Writes Σ_j a_j sum(b_j x) on a tile to a target. Only a constant factor hands a rounded x
  /// on.
  void combine(const Tile &tile, int inputs, const Operand &x, int outputs, const Target &y,
               const Sum &sum) const;

private:
  struct Plan
  {
    std::optional<double> constant;
    std::vector<int> materials;
    /// The products that the volume correction needs; 0 if φ is 1 within reach.
    int volume_products = 0;
  };

  /// The windows that one thread works in.
  struct Workspace
  {
    explicit Workspace(const WindowLayout &layout);

    Window materials;
    Window volumes;
    Window products;
    Window volume_factor;
    Window far_factor;
    Window scaled_input;
    std::optional<Window> result;
    int result_size = 0;
  };

  /// The factor of a bond between two materials, given its surface correction over that of the
  /// interior.
  double factor(double correction, int a, int b) const;
  Plan plan_for(const Tile &tile) const;
  void add_product(const Tile &tile, int material, int outputs, const Workspace &work,
                   const Target &y) const;

  const Body &body_;
  const OtherFactors *other_;
  std::vector<Plan> plans_;
  mutable Pool<Workspace> workspaces_;
};
} // namespace perideal
