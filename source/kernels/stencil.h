#pragma once

#include "kernels/coefficient.h"
#include "kernels/convolution.h"

namespace perideal
{
/// The axes on which ξ is not zero, as bits.
int axes_of(const Bond &bond);

/// A MomentKernel summed directly with SIMD, on points that all have the same weighted bonds: those
/// of the interior, or of a row along a flat surface. Its cost grows with the family, so it beats
/// the FFT only at small horizons.
///
/// The kernel's input and output must each be a scalar or a vector along the bond, and not both
/// scalars. A kernel from vectors to vectors is applied to the differences x_q − x_p.
struct Stencil
{
  /// One bond's term out (in·x), where x is read `shift` places further on in the window.
  struct Entry
  {
    std::ptrdiff_t shift;
    std::array<Coefficient, 3> in;
    std::array<Coefficient, 3> out;
  };

  /// Sums entry by entry.
  void apply(const WindowLayout &layout, const Cell &shape, const Operand &x,
             const Target &y) const;

  int inputs;
  int outputs;
  /// Whether each entry also stands for the opposite bond, which has the same weight.
  bool is_paired;
  /// The power of two by which the terms have been divided.
  double scale = 1;
  /// The entries, grouped by the bit mask of the axes on which ξ is not zero. The components on the
  /// other axes are zero, and are skipped.
  std::array<std::vector<Entry>, 8> entries{};
  /// The matrix on the point's own value, which makes the sum one over differences.
  std::array<std::array<Centre, 3>, 3> centres{};
};

/// The sum by a Stencil, or on long rows by a CompactStencil if there is one. It is empty if the
/// kernel does not suit. For a kernel of differences, the bonds that are too long to be in the
/// family add −`diagonal` times the point's own value, component by component.
Convolution vector_stencil(const WindowLayout &layout, const MomentKernel &kernel,
                           const BondWeights &weights, const Position &diagonal);
} // namespace perideal
