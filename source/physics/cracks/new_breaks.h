#pragma once

#include "model/body.h"

namespace perideal
{
/// The lanes whose bond has broken under load, and was not cut by a typed crack.
inline LaneMask newly_broken_lanes(const SegmentBonds &bonds)
{
  return bonds.broken_lanes() & ~bonds.precut_lanes;
}

/// Tells in which tiles bonds have broken, so that the others need not be searched.
class BreakWatch
{
public:
  explicit BreakWatch(const Body &body) : body_(body), n_seen_(body.points().tiles().size()) {}

  /// Whether a tile has more broken bonds than at the last call for it. Threads may ask about
  /// different tiles at once.
  bool has_news(const Tile &tile)
  {
    const std::int64_t n_broken = body_.removed().n_damaged_ends(tile) -
                                  static_cast<std::int64_t>(body_.softened().of(tile).size());
    return std::exchange(n_seen_[tile.index], n_broken) != n_broken;
  }

private:
  const Body &body_;
  std::vector<std::int64_t> n_seen_;
};
} // namespace perideal
