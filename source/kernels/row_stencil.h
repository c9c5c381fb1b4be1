#pragma once

#include "kernels/moment_sums.h"

namespace perideal
{
/// A stencil for a row of points that all have the same weighted bonds, such as a row along a flat
/// surface. It is a MomentKernel with those weights built into its coefficients. The kernel's input
/// and output must each be a scalar or a vector along the bond, and not both scalars.
class RowStencil
{
public:
  /// One bond's term out (in·x), where x is read `shift` places further on in the window.
  struct Entry
  {
    std::ptrdiff_t shift;
    Position in;
    Position out;
  };

  struct Data
  {
    int inputs;
    int outputs;
    /// The entries, grouped by the bit mask of the axes on which ξ is not zero. The components on
    /// the other axes are zero, and are skipped.
    std::array<std::vector<Entry>, 8> entries;
    /// The matrix −Σ out inᵀ on the point's own value, which makes the sum one over differences. It
    /// is used only if input and output are both vectors.
    std::array<Position, 3> centre;
  };

  static bool suits(const MomentKernel &kernel, int dim);

  /// `weights` has an index in the family and a weight for each bond.
  RowStencil(const MomentKernel &kernel,
             const std::vector<std::pair<std::uint32_t, double>> &weights);

  /// Applies the stencil to consecutive segments along x. The windows `x` and `y` are given by the
  /// first cell of the first segment.
  void apply(const WindowLayout &layout, int segments, const double *x, const Target &y) const;

private:
  Data data_;
};
} // namespace perideal
