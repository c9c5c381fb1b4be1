#pragma once

#include "model/body.h"

namespace perideal
{
/// The bonds of a tile's points, one by one. It is for code that must be plain rather than fast.
class Neighbourhood
{
public:
  Neighbourhood(const Body &body, const Tile &tile)
      : body_(body), tile_(tile), mask_(body.points().mask(tile.box().grown(body.layout().reach)))
  {
  }

  /// Calls `action(bond, is_broken)` for all bonds of a point, in the order of the family.
  template <typename Action>
  void for_each_bond(const Cell &cell, const Action &action) const
  {
    const std::vector<Bond> &family = body_.family().bonds();
    const RemovedBonds::List &removed = body_.removed().of(tile_, tile_.segment_of(cell));
    const LaneMask lane = tile_.lane_of(cell);
    auto next = removed.begin();
    for (std::uint32_t index = 0; index < family.size(); ++index) {
      const SegmentBonds state =
          next != removed.end() && next->bond == index ? *next++ : SegmentBonds{};
      if (mask_(cell + family[index].offset) && (state.gap_lanes & lane) == 0)
        action(family[index], (state.lanes & lane) != 0);
    }
  }

  template <typename Action>
  void for_each_intact_bond(const Cell &cell, const Action &action) const
  {
    for_each_bond(cell, [&](const Bond &bond, bool is_broken) {
      if (!is_broken)
        action(bond);
    });
  }

private:
  const Body &body_;
  const Tile &tile_;
  Mask mask_;
};
} // namespace perideal
