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

  /// A load that pushes on some faces of cells.
  struct Pressure
  {
    std::string name;
    /// The entry of a deck that gives the function.
    std::string entry;
    Function function;
    /// Tells whether a face is loaded. It gets the body around a cell, the cell, and the step to
    /// the neighbour behind the face.
    std::function<bool(const Mask &, const Cell &, const Cell &)> is_loaded;
    /// The parts of a face's force that its cell takes, and the cells behind that one. Where the
    /// body is too thin for them, the first takes all.
    std::vector<double> layers{1};
  };

  /// Adds a pressure that starts at time `t`, and returns whether it loads any face. All ranks must
  /// call it.
  bool add_pressure(const Pressure &pressure, double t);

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

  /// Calls `action(place of the load, point)` for the loaded points of a tile, some of them twice.
  template <typename Action>
  void for_each_point(const Tile &tile, const Action &action) const
  {
    for (const Share &share : shares_)
      share.selection->for_each(
          tile, [&](std::size_t, std::uint32_t point) { action(share.load, point); });
  }

private:
  /// One component of one load, or what a pressure does to the faces with one normal.
  struct Share
  {
    std::size_t load;
    int component;
    double scale;
    const Selection *selection;
    Sampler sampler;
    PointValues now{};
    PointValues previous{};
  };

  void add(const Load &load, double t);
  void add_faces(const Pressure &pressure, const Load::Face &normal, double t);

  const PointSet &points_;
  std::vector<std::string> names_;
  /// A deque, since the shares point into it.
  std::deque<Selection> selections_;
  std::vector<Share> shares_;
};

/// The entry of a deck that gives a load of this kind.
const char *key_of(Load::Kind kind);
} // namespace perideal
