#pragma once

#include "kernels/stretches.h"
#include "model/family.h"

namespace perideal
{
/// The family as pairs of opposite members, cut into shells by length.
struct BondPairs
{
  /// A range of the pairs.
  struct Shell
  {
    std::uint32_t begin;
    std::uint32_t end;
    /// The length of its shortest bonds, in cells.
    double shortest;
  };

  explicit BondPairs(const Family &family);

  /// Within a shell they are in the order of the window, so that most are measured from the same
  /// rows as the one before.
  std::vector<MemberPair> pairs;
  std::vector<Shell> shells;
  /// For each member of the family, the other of its pair.
  std::vector<std::uint32_t> opposites;
};
} // namespace perideal
