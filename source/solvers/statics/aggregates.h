#pragma once

#include "model/body.h"
#include "solvers/statics/rigid_modes.h"

namespace perideal
{
/// The coarse space of the preconditioner: the body in connected groups about a horizon wide, each
/// of which moves rigidly. They part at cracks and between materials. That the motion jumps between
/// them costs little, since bonds are as long as they are wide.
class Aggregates
{
public:
  /// What the coarse space knows of a point.
  struct Member
  {
    /// This rank's own come first, tile by tile, and then those of its halo.
    std::uint32_t aggregate;
    /// From the aggregate's centre, in half cells.
    std::array<std::int16_t, 3> arm;
    /// A bit for each component that is constrained, and does not move with the aggregate.
    std::uint16_t held;
  };

  /// `held` has those bits for this rank's points. All ranks must call it.
  Aggregates(const Body &body, const std::vector<std::uint8_t> &held);

  std::uint32_t n_owned() const { return firsts_.back(); }
  std::uint32_t first(const Tile &tile) const { return firsts_[tile.index]; }
  std::uint32_t end(const Tile &tile) const { return firsts_[tile.index + 1]; }
  /// Of the known ones, among those of all ranks.
  const std::vector<std::int64_t> &global_numbers() const { return global_numbers_; }

  /// Of a known point, given by its place in a scalar field.
  const Member &member(std::size_t point) const { return members_[point]; }

  /// What a force on a point does to its aggregate.
  Rigid restricted(int dim, const Member &member, const Position &force) const
  {
    return wrench(dim, arm_scale_ * member.arm, free_part(member, force));
  }

  /// How a point moves with its aggregate.
  Position prolonged(int dim, const Member &member, const Rigid &motion) const
  {
    return free_part(member, displacement_by(dim, arm_scale_ * member.arm, motion));
  }

  /// Each rigid motion of the whole body in turn, as the motions of the owned aggregates.
  std::vector<double> rigid_motions() const;

private:
  static Position free_part(const Member &member, Position vector)
  {
    for (int a = 0; member.held != 0 && a < 3; ++a)
      vector[a] = (member.held >> a & 1) != 0 ? 0 : vector[a];
    return vector;
  }

  void centre(const Tile &tile);
  void share_with_halo();

  const Body &body_;
  /// It makes a rotation about as stiff as a translation.
  double arm_scale_;
  std::vector<std::uint32_t> firsts_;
  std::vector<std::int64_t> global_numbers_;
  std::vector<Member> members_;
};
} // namespace perideal
