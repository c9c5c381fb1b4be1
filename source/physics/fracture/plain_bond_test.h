#pragma once

#include "physics/fracture/bond_test.h"

namespace perideal
{
/// The bond test as it is defined, bond by bond. The screened one is tested against it.
class PlainBondTest : public BondTest
{
public:
  PlainBondTest(const BondMeasure &measure, const Function &no_fail_region)
      : measure_(measure), must_hold_(no_fail_points(measure.body.points(), no_fail_region))
  {
  }

  void find_overloaded(const Vector &u, double overload, const Receiver &receive) override
  {
    for_each_overload(
        u, [&](const Tile &tile, const Cell &cell, const Neighbour &neighbour, double reached) {
          if (reached >= overload)
            receive(tile, cell, neighbour.index);
        });
  }

  double highest_overload(const Vector &u, double longest) override
  {
    std::vector<double> highest(measure_.body.points().tiles().size() + 1);
    for_each_overload(
        u, [&](const Tile &tile, const Cell &, const Neighbour &neighbour, double overload) {
          if (neighbour.bond.length <= longest)
            highest[tile.index] = std::max(highest[tile.index], overload);
        });
    return measure_.body.communicator().max(*std::max_element(highest.begin(), highest.end()));
  }

private:
  /// Calls `action(tile, cell, neighbour, its overload)` for all intact bonds that may fail.
  template <typename Action>
  void for_each_overload(const Vector &u, const Action &action) const
  {
    const Body &body = measure_.body;
    body.fields().sweep(u, [&, all = values(u)](const Tile &tile) {
      const Neighbourhood neighbourhood(body, tile);
      tile.for_each_point([&](const Cell &cell, std::uint32_t) {
        neighbourhood.for_each_bond(cell, [&](const Neighbour &neighbour) {
          if (!neighbour.is_removed && !must_hold_[neighbour.p] && !must_hold_[neighbour.q])
            action(tile, cell, neighbour,
                   measure_.overload(neighbour.bond, neighbour.p, neighbour.q, all));
        });
      });
    });
  }

  const BondMeasure &measure_;
  /// For each known point, whether it lies in the no-fail region.
  std::vector<bool> must_hold_;
};
} // namespace perideal
