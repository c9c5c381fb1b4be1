#pragma once

#include "engine/state_table.h"
#include "grid/named_field.h"
#include "model/damage_watch.h"

namespace perideal
{
/// Remembers when each point first failed. The bonds of typed cracks do not count.
class FailureTimes
{
public:
  static constexpr const char *field_name = "failure_time";
  /// The time of a point that has not failed.
  static constexpr double never = -1;

  enum class Event
  {
    /// Any of its bonds has broken. To watch that costs some time in every step.
    broken_bond,
    /// One of its links has parted.
    parted_link
  };

  FailureTimes(const Body &body, Event event)
      : body_(body), event_(event), watch_(body, DamageWatch::Event::breakage),
        tiles_(body.points().tiles().size())
  {
  }

  /// Gives the time `t` to the points that have first failed since the last call.
  void note(double t);
  double of(const Tile &tile, std::uint32_t point) const
  {
    const std::vector<double> &times = tiles_[tile.index].times;
    return times.empty() ? never : times[point];
  }

  NamedField field() const;
  void add_state(StateTable &table);

private:
  /// Both are empty in a tile without a failure.
  struct OfTile
  {
    std::vector<double> times;
    /// For each segment, lanes that are known to have a time.
    std::vector<LaneMask> noted;
  };

  void note(const Tile &tile, std::uint32_t point, double t);
  /// Looks at the first `members` of the family.
  void note_broken(const Tile &tile, std::size_t members, double t);

  const Body &body_;
  Event event_;
  DamageWatch watch_;
  std::vector<OfTile> tiles_;
};
} // namespace perideal
