#pragma once

#include "grid/point_index.h"
#include "model/body.h"

namespace perideal
{
/// One bond of a point.
struct Neighbour
{
  const Bond &bond;
  /// In the family.
  std::uint32_t index;
  /// The places of the near and the far end in a scalar field.
  std::size_t p;
  std::size_t q;
  /// On the family's k, from materials and the surface correction.
  double factor;
  bool is_broken;

  /// κ
  double stiffness() const { return factor * bond.stiffness; }
};

/// The bonds of a tile's points, one by one. It is for code that must be plain rather than fast.
class Neighbourhood
{
public:
  /// If `approximated`, the factors are those that convolutions have.
  Neighbourhood(const Body &body, const Tile &tile, bool approximated = false)
      : body_(body), tile_(tile), index_(body.points(), tile), approximated_(approximated)
  {
  }

  const Body &body() const { return body_; }
  std::size_t point_at(const Cell &cell) const { return index_(cell); }

  /// Calls `action(neighbour)` for all bonds of a point, in the order of the family.
  template <typename Action>
  void for_each_bond(const Cell &cell, const Action &action) const
  {
    const std::vector<Bond> &family = body_.family().bonds();
    const BondFactors &factors = body_.factors();
    const RemovedBonds::List &removed = body_.removed().of(tile_, tile_.segment_of(cell));
    const WeightLists::List &deviations = factors.deviations().of(tile_, tile_.segment_of(cell));
    const int lane = tile_.lane_of(cell);
    const std::size_t p = index_(cell);
    auto next_removed = removed.begin();
    auto next_deviation = deviations.begin();
    for (std::uint32_t index = 0; index < family.size(); ++index) {
      const SegmentBonds state = next_removed != removed.end() && next_removed->bond == index
                                     ? *next_removed++
                                     : SegmentBonds{};
      const double deviation =
          next_deviation != deviations.end() && next_deviation->bond == index
              ? factors.deviations().patterns()[next_deviation++->pattern].value[lane]
              : 0;
      const std::size_t q = index_(cell + family[index].offset);
      if (q != PointIndex::none && (state.gap_lanes & lane_bit(lane)) == 0)
        action(Neighbour{family[index], index, p, q,
                         deviation +
                             (approximated_ ? factors.approximated(p, q) : factors.separable(p, q)),
                         (state.lanes & lane_bit(lane)) != 0});
    }
  }

  template <typename Action>
  void for_each_intact_bond(const Cell &cell, const Action &action) const
  {
    for_each_bond(cell, [&](const Neighbour &neighbour) {
      if (!neighbour.is_broken)
        action(neighbour);
    });
  }

private:
  const Body &body_;
  const Tile &tile_;
  PointIndex index_;
  bool approximated_;
};
} // namespace perideal
