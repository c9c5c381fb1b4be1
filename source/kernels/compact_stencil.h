#pragma once

#include "kernels/coefficient.h"
#include "kernels/convolution.h"

#include <memory>

namespace perideal
{
/// The 3D stencils of the usual horizon, whose bonds are at most three cells long, as straight-line
/// code that loads each row once and takes about half the time of a direct sum.
///
/// It works in two stages. The first sums across the rows, without any shift along x, so its loads
/// are aligned. It gives a partial sum for each output and each distance k along x. Rows that
/// mirror each other in y or z have equal or opposite coefficients, and are added up before they
/// are multiplied. The second stage adds those partial sums, shifted by ±k.
///
/// The kernel must be w(ξ) times ξ⊗ξ, ξ· or ξ, with a weight w that is even in x and y.
struct CompactStencil
{
  static constexpr int reach = 3;

  enum class Form
  {
    /// y = Σ w ξ ξ·(x_q − x_p).
    force,
    /// y = Σ w ξ·x_q.
    divergence,
    /// y = Σ w ξ x_q.
    gradient
  };

  /// The weights for one offset along z, by the distances along y and x. Offsets count in cells.
  using Plane = std::array<std::array<Coefficient, reach + 1>, reach + 1>;

  /// Returns null if the kernel or the weights do not suit. vector_stencil() explains `diagonal`.
  static std::shared_ptr<const CompactStencil> make(const WindowLayout &layout,
                                                    const MomentKernel &kernel,
                                                    const BondWeights &weights,
                                                    const Position &diagonal);

  void apply(const WindowLayout &layout, const Cell &shape, const Operand &x,
             const Target &y) const;

  Form form;
  /// The power of two by which the weights have been divided.
  double scale;
  /// The planes from the offset −`reach` on, and whether each has any bond.
  std::array<Plane, 2 * reach + 1> planes;
  std::array<bool, 2 * reach + 1> is_used;
  /// Whether the weights are even in z too.
  bool is_mirrored;
  /// The factor on each component of the point's own value, in a force.
  std::array<Centre, 3> centres;
};
} // namespace perideal
