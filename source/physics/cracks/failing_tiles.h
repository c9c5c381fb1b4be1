#pragma once

#include "model/damage_watch.h"

namespace perideal
{
/// Runs `action(tile, whether a watch has news of it)` for the owned tiles of which it has, and for
/// those with softened bonds, whose shares change unwatched. It wakes no thread if there are none.
template <typename Action>
void for_each_failing_tile(const Body &body, DamageWatch &watch, const Action &action)
{
  std::vector<const Tile *> tiles;
  for (const Tile &tile : body.points().tiles())
    if (watch.has_changed(tile) || !body.softened().of(tile).empty())
      tiles.push_back(&tile);
  parallel_for(tiles.size(),
               [&](std::size_t i) { action(*tiles[i], watch.take_change(*tiles[i])); });
}
} // namespace perideal
