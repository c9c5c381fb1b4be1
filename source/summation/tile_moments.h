#pragma once

#include "model/strain_fit.h"
#include "summation/bond_sum.h"

namespace perideal
{
/// The BondMoments of whole tiles, by the fast sums.
class TileMoments
{
public:
  explicit TileMoments(const Summation &summation);

  /// Calls `action(cell, point, moments)` for the points of a tile.
  void for_each_point(
      const Tile &tile,
      const std::function<void(const Cell &, std::uint32_t, const BondMoments &)> &action) const;

private:
  struct Workspace
  {
    Window body;
    Window matrices;
    Window own;
  };

  const Summation &summation_;
  const Body &body_;
  BondSum matrices_;
  BondSum own_;
  mutable Pool<Workspace> workspaces_;
};
} // namespace perideal
