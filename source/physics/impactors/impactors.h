#pragma once

#include "engine/component.h"
#include "loading/constraints.h"
#include "model/body.h"
#include "physics/impactors/impactor_shapes.h"

namespace perideal
{
/// Throws an InputError for an impactor that makes no sense on a grid.
void check(const Impactor &impactor, const Grid &grid);

/// The rigid impactors in flight. Every rank follows all of them, with the same bits.
class Impactors : public Component
{
public:
  Impactors(const Body &body, const Constraints &constraints, std::vector<Impactor> impactors);

  /// The impactors, with their current centres and velocities.
  const std::vector<Impactor> &all() const { return impactors_; }

  /// Throws an InputError if a point, displaced by `u`, is inside an impactor.
  void check_start(const Vector &u) const override;
  /// Moves the impactors, puts the points that have entered them back on their surfaces, and
  /// exchanges the momentum that makes the normal velocities equal.
  void deflect(const TimeStep &step, TileSums &work) override;
  double remaining_work(const Tile &tile, const TimeStep &step) const override
  {
    return resisted_work(tile, step.f, step.length);
  }

  void add_state(StateTable &table) override;
  /// Contact comes and goes from step to step, so an impactor's force is its mean since the last
  /// row.
  void add_columns(Row &row, double interval) const override;
  void close_row() override;

private:
  /// A point that an impactor has moved in the last step.
  struct Push
  {
    std::uint32_t point;
    Position normal;
    Position displacement;
    double mass;
    /// The change of the point's velocity along the normal.
    double speed_change;
    /// The kinetic energy that the point has gained.
    double energy;
  };

  /// The cells of a tile whose points may have met an impactor during a step.
  Box cells_near(const Impactor &impactor, double dt, const Tile &tile, const Field &u,
                 const Field &v) const;
  void collide(Impactor &impactor, double dt, const Field &u, const Field &v);
  /// Half the impactors' work against the forces `f`, on the pushes of a tile. The part of a push
  /// that the new velocity covers in `dt` is no work: the next kick books it.
  double resisted_work(const Tile &tile, const Field &f, double dt) const;

  const Body &body_;
  const PointSet &points_;
  const Constraints &constraints_;
  std::vector<Impactor> impactors_;
  /// The impactors' velocities at the last row of history.csv.
  std::vector<Position> reported_velocities_;
  std::vector<std::vector<Push>> pushes_;
};
} // namespace perideal
