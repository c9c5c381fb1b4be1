#pragma once

#include "grid/fields.h"
#include "loading/selection.h"

#include <perideal/loading/parameters.h>

#include <deque>

namespace perideal
{
/// All loads, as one force density b.
class Loads
{
public:
  /// They start at time `t`. Throws an InputError for one that acts on no point.
  Loads(const PointSet &points, const std::vector<Load> &loads, double t);

  std::size_t size() const { return names_.size(); }
  const std::string &name(std::size_t index) const { return names_[index]; }

  bool vary_in_time() const;

  /// The whole force of each load. All ranks must call it.
  std::vector<Position> totals() const;

  /// The values so far become the previous ones.
  void move_to(double t);

  /// force += b
  void add_to(const Tile &tile, const TileValues<double> &force) const;

  /// Σ b·w over a tile's points, with b taken `lag` of the way back to its previous value.
  double dot(const Tile &tile, const TileValues<const double> &w, double lag = 0) const;

private:
  /// One component of one load.
  struct Share
  {
    int component;
    double scale;
    const Selection *selection;
    Sampler sampler;
    PointValues now;
    PointValues previous;
  };

  void add(const Load &load, double t);

  const PointSet &points_;
  std::vector<std::string> names_;
  /// A deque, since the shares point into it.
  std::deque<Selection> selections_;
  std::vector<Share> shares_;
};

/// The entry of a deck that gives a load of this kind.
const char *key_of(Load::Kind kind);
} // namespace perideal
