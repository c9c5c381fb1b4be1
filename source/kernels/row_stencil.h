#pragma once

#include "kernels/moment_sums.h"

namespace perideal
{
/// A MomentKernel with a weight for each bond built in, for a row of points with the same
/// surroundings. Its input and output are each a scalar or a vector along the bond, and not both
/// scalars.
class RowStencil
{
public:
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
    /// Sorted by the set of axes on which ξ is not zero, as bits. The others need no work.
    std::array<std::vector<Entry>, 8> entries;
    /// On the point's own value, if both are vectors: the sum is then over differences.
    std::array<Position, 3> centre;
  };

  static bool suits(const MomentKernel &kernel, int dim);

  /// `weights` has an index in the family and a weight for each bond.
  RowStencil(const MomentKernel &kernel,
             const std::vector<std::pair<std::uint32_t, double>> &weights);

  /// On whole segments that follow each other along x. Windows are given by the first cell.
  void apply(const WindowLayout &layout, int segments, const double *x, const Target &y) const;

private:
  Data data_;
};
} // namespace perideal
