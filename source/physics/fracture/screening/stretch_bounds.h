#pragma once

#include "kernels/lanes.h"
#include "physics/fracture/screening/bond_pairs.h"

namespace perideal
{
/// Upper bounds on the stretches of the intact bonds of each block.
///
/// Each block has a bound for each shell of BondPairs. Once its bonds have been measured it also
/// has one for each pair, since even beside a crack few directions are near their limit. A step
/// raises only the bounds of the shells. Those of the pairs catch up when their shell reaches a
/// limit.
class StretchBounds
{
public:
  /// All bounds start at `stretch`.
  StretchBounds(const BondPairs &pairs, std::size_t n_blocks, double stretch);

  /// Takes note that the ends of a block's bonds may have moved apart by `spread` cells.
  void raise(std::size_t block, double spread);

  /// A bit for each shell that has a pair whose bound is not below `stretch`.
  unsigned shells_reaching(std::size_t block, double stretch);
  /// Lists the pairs of those `shells` whose bounds are not below `stretch`.
  void list_pairs(std::size_t block, unsigned shells, double stretch,
                  std::vector<std::uint32_t> &pairs) const;

  /// Lowers the bound of a shell to `stretch`, unless it is lower.
  void lower(std::size_t block, int shell, double stretch);
  /// Gives new bounds to pairs of some `shells` that shells_reaching() has just returned.
  void renew(std::size_t block, unsigned shells, const std::vector<std::uint32_t> &pairs,
             const std::vector<double> &stretches);

private:
  struct OfShell
  {
    double stretch;
    /// The sum of the spreads since the bounds of its pairs last caught up.
    double travel = 0;
  };

  OfShell &of(std::size_t block, int shell) { return of_shells_[block * shells_.size() + shell]; }
  /// Brings the pairs of a shell up to date, and lowers its bound to the highest of theirs.
  void tighten(std::size_t block, int shell);

  std::vector<BondPairs::Shell> shells_;
  /// For each pair, one over its length in cells.
  std::vector<float> rates_;
  std::vector<OfShell> of_shells_;
  /// For each block, the bounds of its pairs. It is empty until some are renewed.
  std::vector<std::vector<float>> of_pairs_;
};
} // namespace perideal
