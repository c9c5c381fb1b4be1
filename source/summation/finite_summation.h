#pragma once

#include "kernels/finite_sums.h"
#include "summation/summation.h"

namespace perideal
{
/// Sums over the intact bonds of a tile with finite kinematics. Such sums are no convolutions, so
/// every tile goes through the lists of all its bonds.
class FiniteSummation
{
public:
  explicit FiniteSummation(const Summation &summation);

  /// Sets the window `result` on a tile to the sums times `factor`.
  void apply(const FiniteSum &sum, const Tile &tile, double *result, double factor = 1) const;

private:
  const Summation &summation_;
  FiniteKernel kernel_;
};
} // namespace perideal
