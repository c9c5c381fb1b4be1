#pragma once

#include "kernels/bond.h"

#include <array>

namespace perideal
{
/// A number for each point of a segment.
struct alignas(64) LaneValues
{
  std::array<double, segment_length> value;
};

/// A table that turns each lane mask into weights: 1 in the lanes of the mask, and 0 in the others.
inline constexpr std::array<LaneValues, all_lanes + 1> lane_indicators = [] {
  std::array<LaneValues, all_lanes + 1> table{};
  for (unsigned mask = 0; mask <= all_lanes; ++mask)
    for (int lane = 0; lane < segment_length; ++lane)
      table[mask].value[lane] = (mask >> lane) & 1U;
  return table;
}();

inline int count_lanes(LaneMask lanes)
{
  return __builtin_popcount(lanes);
}

/// Calls `action(position)` for each bit that is set.
template <typename Action>
void for_each_bit(std::uint64_t bits, const Action &action)
{
  for (; bits != 0; bits &= bits - 1)
    action(__builtin_ctzll(bits));
}

template <typename Action>
void for_each_lane(LaneMask lanes, const Action &action)
{
  for_each_bit(lanes, action);
}

inline LaneMask lane_bit(int lane)
{
  return static_cast<LaneMask>(1U << lane);
}
} // namespace perideal
