#pragma once

#include "model/body.h"

namespace perideal
{
/// Tells its owner in which tiles bonds have changed since it last looked, so that it renews what
/// it keeps for those alone. A new watch has seen no damage, not even that of typed cracks. Threads
/// may ask about different tiles at once.
class DamageWatch
{
public:
  enum class Event
  {
    /// A bond has left the fast sums: it has started to soften, or has broken without that.
    damage,
    /// A bond has lost the last of its stiffness.
    breakage
  };

  explicit DamageWatch(const Body &body, Event event = Event::damage)
      : body_(body), event_(event), n_seen_(body.points().tiles().size())
  {
  }

  bool has_changed(const Tile &tile) const { return n_seen_[tile.index] != count(tile); }
  /// Returns has_changed(), and counts that change as seen.
  bool take_change(const Tile &tile)
  {
    return std::exchange(n_seen_[tile.index], count(tile)) != count(tile);
  }
  /// Makes the watch as new.
  void forget() { std::fill(n_seen_.begin(), n_seen_.end(), 0); }

private:
  std::int64_t count(const Tile &tile) const
  {
    const std::size_t holding = event_ == Event::breakage ? body_.softened().of(tile).size() : 0;
    return body_.removed().n_damaged_ends(tile) - static_cast<std::int64_t>(holding);
  }

  const Body &body_;
  Event event_;
  std::vector<std::int64_t> n_seen_;
};
} // namespace perideal
