#pragma once

#include "engine/system.h"
#include "model/connectivity.h"
#include "solvers/preconditioner/rigid_modes.h"

namespace perideal
{
/// The rigid motions that no constraint or mirror hinders, for each piece that a body has at the
/// start. Pieces that can touch each other count as one, and a body that a tool can touch has none.
/// All ranks must make each call.
class FreeMotions
{
public:
  explicit FreeMotions(const System &system);

  bool exist() const { return exist_; }

  /// Takes them out of a field, which leaves it no mean translation or rotation.
  void remove_from(Vector &field) const;

  /// Throws an InputError, with the net force, if more than `share` of the loads at time `t` would
  /// drive them.
  void check_balance(double t, double share) const;

private:
  struct Piece
  {
    /// In cells.
    Position centre;
    double size;
    /// Onto the free motions.
    MandelMatrix projector;
    /// Their inner products.
    MandelMatrix gram;
  };

  /// The offsets of a run's points from the centre of their piece, over its size.
  struct Arms
  {
    Position first;
    double step;

    Position at(double cells) const { return {first[0] + cells * step, first[1], first[2]}; }
  };

  Arms arms_of(const Tile &tile, const Cell &cell, std::uint32_t point) const;
  void measure_pieces();
  /// Whether a point cannot move through a mirror, since it is bonded to its image or may touch it.
  bool is_held_by(const GridFace &mirror, const Tile &tile, const Cell &cell) const;
  /// Adds the inner products of the rigid motions on a run: over the free components, and after
  /// those over the held ones. `held` has the held components of each of its points.
  void add_inner_products(const Tile &tile, const Cell &cell, std::uint32_t first, int length,
                          const std::uint8_t *held, double *sums) const;
  void find_free_motions();
  /// For each piece, the part of a field's resultant that acts on its free motions.
  std::vector<Rigid> resultants(const Vector &field) const;

  const System &system_;
  int dim_;
  Pieces pieces_;
  /// Whether a small rotation is a rigid motion, which it is not under finite kinematics.
  bool can_turn_;
  std::vector<Piece> properties_;
  bool can_touch_ = false;
  bool exist_ = false;
};
} // namespace perideal
