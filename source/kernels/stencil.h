#pragma once

#include "kernels/bond.h"

#include <array>
#include <vector>

namespace perideal
{
/// Â, the stencil of a whole family, summed directly with SIMD. Its cost grows with the family, so
/// it beats the FFT only at small horizons.
class Stencil
{
public:
  /// The bonds +ξ and −ξ, which share the matrix g gᵀ with g = √k n.
  struct Pair
  {
    Position g;
    std::ptrdiff_t shift;
  };

  /// The pairs, grouped by the bit mask of the axes on which ξ is not zero. The components of g on
  /// the other axes are zero, and are skipped.
  using Pairs = std::array<std::vector<Pair>, 8>;

  /// The centre of the stencil is −`total` times the identity.
  Stencil(const WindowLayout &layout, const std::vector<Bond> &family, double total);

  /// Sets the window `f` on a tile of `shape` to the stencil applied to the window `u`.
  void apply(const Cell &shape, const double *u, double *f) const;

private:
  WindowLayout layout_;
  Pairs pairs_;
  double total_;
};
} // namespace perideal
