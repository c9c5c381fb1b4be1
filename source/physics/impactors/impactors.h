#pragma once

#include "grid/fields.h"
#include "physics/impactors/impactor_shapes.h"

namespace perideal
{
/// Throws an InputError for an impactor that makes no sense on a grid.
void check(const Impactor &impactor, const Grid &grid);

/// The rigid impactors in flight. Every rank follows all of them, with the same bits.
class Impactors
{
public:
  /// A point that an impactor has moved in the last step.
  struct Push
  {
    std::uint32_t point;
    Position normal;
    Position displacement;
    double mass;
    /// Along the normal.
    double speed_change;
    /// Kinetic energy gained.
    double energy;
  };

  /// The mass of a point of a tile.
  using Mass = std::function<double(const Tile &, std::uint32_t)>;

  Impactors(const PointSet &points, std::vector<Impactor> impactors, Mass mass);

  /// Throws an InputError if a point, displaced by `u`, is inside an impactor.
  void check_clear_of(const Vector &u) const;

  /// Their centres and velocities are the current ones.
  std::vector<Impactor> &all() { return impactors_; }
  const std::vector<Impactor> &all() const { return impactors_; }

  /// Follows u += dt·v: moves the impactors, puts the points that have entered them back on their
  /// surfaces, and exchanges the momentum that makes the normal velocities equal.
  void collide(double dt, const Field &u, const Field &v);

  const std::vector<Push> &pushes(const Tile &tile) const { return pushes_[tile.index]; }

private:
  /// The cells of a tile whose points may have met an impactor during a step.
  Box cells_near(const Impactor &impactor, double dt, const Tile &tile, const Field &u,
                 const Field &v) const;
  void collide(Impactor &impactor, double dt, const Field &u, const Field &v);

  const PointSet &points_;
  std::vector<Impactor> impactors_;
  Mass mass_;
  std::vector<std::vector<Push>> pushes_;
};
} // namespace perideal
