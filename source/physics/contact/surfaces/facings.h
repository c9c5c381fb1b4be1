#pragma once

#include "physics/contact/surfaces/patch.h"

#include <boost/container/small_vector.hpp>

namespace perideal
{
/// The cosine of the angle within which two normals belong to the same contact.
constexpr double same_direction = 0.5;

/// A patch that faces a point, by its place in a list.
struct Facing
{
  std::size_t other;
  Gap gap;
};
using Facings = boost::container::small_vector<Facing, 32>;

/// The narrowest gap whose normal is in the same direction as a given one, or null.
inline const Facing *narrowest_along(const Facings &facings, const Position &normal)
{
  const Facing *best = nullptr;
  for (const Facing &facing : facings)
    if (dot(facing.gap.normal, normal) > same_direction &&
        (best == nullptr || facing.gap.width < best->gap.width))
      best = &facing;
  return best;
}

/// Calls `action(facing)` for the narrowest gap of each direction, from the narrowest on, and for
/// `most` in all.
template <typename Action>
void for_each_narrowest(const Facings &facings, int most, const Action &action)
{
  std::array<const Facing *, 4> chosen{};
  for (int n = 0; n < most; ++n) {
    const Facing *&best = chosen.at(n);
    for (const Facing &facing : facings)
      if ((best == nullptr || facing.gap.width < best->gap.width) &&
          std::none_of(chosen.begin(), chosen.begin() + n, [&](const Facing *earlier) {
            return dot(facing.gap.normal, earlier->gap.normal) > same_direction;
          }))
        best = &facing;
    if (best == nullptr)
      return;
    action(*best);
  }
}

/// Whether a patch is nearly as near as the narrowest gap in its direction. A spring then stays
/// with it: one that changed its partner in time with their vibration would pump energy into that.
inline bool is_as_near(const Facings &facings, std::size_t patch, const Gap &narrowest,
                       double spacing)
{
  return std::any_of(facings.begin(), facings.end(), [&](const Facing &facing) {
    return facing.other == patch && dot(facing.gap.normal, narrowest.normal) > same_direction &&
           facing.gap.width < std::max(0., narrowest.width) + 0.1 * spacing;
  });
}
} // namespace perideal
