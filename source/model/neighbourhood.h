#pragma once

#include "grid/point_index.h"
#include "model/body.h"

namespace perideal
{
/// One bond of a point.
struct Neighbour
{
  const Bond &bond;
  /// The bond's index in the family.
  std::uint32_t index;
  /// The places of the near and the far end in a scalar field.
  std::size_t p;
  std::size_t q;
  /// The factor on the family's k, from materials and the surface correction.
  double factor;
  bool is_broken;

  /// The bond's stiffness κ while it is intact.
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
    for_each_bond_among(
        cell, body_.family().bonds().size(), [](std::uint32_t i) { return i; }, action);
  }

  /// The same for the members `member(0)` < `member(1)` < … of the family, `count` in all.
  template <typename Member, typename Action>
  void for_each_bond_among(const Cell &cell, std::size_t count, const Member &member,
                           const Action &action) const
  {
    const std::vector<Bond> &family = body_.family().bonds();
    const BondFactors &factors = body_.factors();
    const RemovedBonds::List &removed = body_.removed().of(tile_, tile_.segment_of(cell));
    const WeightLists::List &deviations = factors.deviations().of(tile_, tile_.segment_of(cell));
    const int lane = tile_.lane_of(cell);
    const std::size_t p = index_(cell);

    auto next_removed = removed.begin();
    auto next_deviation = deviations.begin();
    for (std::uint32_t i = 0; i < count; ++i) {
      const std::uint32_t index = member(i);
      const SegmentBonds state =
          seek(next_removed, removed.end(), index) ? *next_removed++ : SegmentBonds{};
      const double deviation =
          seek(next_deviation, deviations.end(), index)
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
  /// Moves on in a sorted list to a bond, and tells whether it is listed.
  template <typename Iterator>
  static bool seek(Iterator &next, Iterator end, std::uint32_t bond)
  {
    if (next != end && next->bond < bond)
      next = std::partition_point(next, end, [&](const auto &entry) { return entry.bond < bond; });
    return next != end && next->bond == bond;
  }

  const Body &body_;
  const Tile &tile_;
  PointIndex index_;
  bool approximated_;
};
} // namespace perideal
