#pragma once

#include "kernels/compact_stencil.h"

namespace perideal
{
/// An odd MomentKernel from vectors to symmetric tensors or back, summed with SIMD on points that
/// all have the same weighted bonds. Its vector must lie along the bond, and its tensor must be a
/// multiple of n⊗n. So the components on the axes where ξ is zero are skipped, and opposite bonds
/// of equal weight are taken together.
class TensorStencil
{
public:
  /// One bond's term out (in·x), where x is read `shift` places further on in the window.
  struct Entry
  {
    std::ptrdiff_t shift;
    std::array<double, 6> in;
    std::array<double, 6> out;
  };

  struct Data
  {
    WindowLayout layout;
    bool takes_tensors;
    /// The entries, grouped by the bit mask of the axes on which ξ is not zero. Those of `pairs`
    /// also stand for the opposite bond.
    std::array<std::vector<Entry>, 8> pairs;
    std::array<std::vector<Entry>, 8> singles;
  };

  static bool suits(const MomentKernel &kernel, int dim);

  TensorStencil(const WindowLayout &layout, const MomentKernel &kernel, const BondWeights &weights);

  /// Applies the stencil to a box of cells, which is rounded up to whole segments. The windows `x`
  /// and `y` are given by its first cell.
  void apply(const Cell &shape, const double *x, const Target &y) const;

private:
  Data data_;
};
} // namespace perideal
