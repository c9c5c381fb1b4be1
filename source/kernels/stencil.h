#pragma once

#include "kernels/bond.h"

#include <array>
#include <vector>

namespace perideal
{
/// The whole-family stencil, summed directly with SIMD. Its cost grows with the family.
class Stencil
{
public:
  /// The bonds +ξ and −ξ, which have the same matrix.
  struct Pair
  {
    Position g;
    std::ptrdiff_t shift;
  };

  /// Pairs sorted by the set of axes on which ξ is not zero, as bits. The others need no work.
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
