#pragma once

#include "kernels/convolution.h"

namespace perideal
{
/// An odd MomentKernel from vectors to symmetric tensors or back, summed with SIMD on points that
/// all have the same weighted bonds. Its vector must lie along the bond, and its tensor must be a
/// multiple of n⊗n. So the components on the axes where ξ is zero are skipped, and opposite bonds
/// of equal weight are taken together.
struct TensorStencil
{
  /// One bond's term out (in·x), where x is read `shift` places further on in the window.
  struct Entry
  {
    std::ptrdiff_t shift;
    std::array<double, 6> in;
    std::array<double, 6> out;
  };

  static bool suits(const MomentKernel &kernel, int dim);

  WindowLayout layout;
  bool takes_tensors;
  /// The entries, grouped by the bit mask of the axes on which ξ is not zero. Those of `pairs` also
  /// stand for the opposite bond.
  std::array<std::vector<Entry>, 8> pairs;
  std::array<std::vector<Entry>, 8> singles;
};

/// The sum by a TensorStencil, in double precision. It is empty if the kernel does not suit.
Convolution tensor_stencil(const WindowLayout &layout, const MomentKernel &kernel,
                           const BondWeights &weights);
} // namespace perideal
