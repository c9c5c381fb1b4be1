#pragma once

#include "physics/contact/pushes.h"
#include "physics/contact/spring.h"

namespace perideal
{
/// The contact of one point with the neighbours to which it has lost bonds, wholly or in part.
///
/// With the lost stiffnesses as weights, the jump is the mean displacement of those neighbours
/// relative to the point, less what its rotation and its free strain explain. It is zero at rest,
/// at any angle of the crack to the grid. The jump and the spring are in the point's own frame.
class CrackFace
{
public:
  /// All that a restart needs beside the bonds.
  struct State
  {
    Spring spring;
    /// The jump at which the spring has its present state.
    Position jump{};
    /// It is 1 once the two sides have moved too far for this kind of contact.
    double is_retired = 0;
  };

  /// What a face does to the body.
  struct Thrust
  {
    CrackFace *face;
    Position force;
    Edges pulls;
  };

  CrackFace(const Body &body, const Cell &cell, const State &first)
      : state(first), body_(body), cell_(cell)
  {
  }

  /// Reads the point's bonds anew. Returns the stiffness that its spring should have, which is 0 if
  /// the lost bonds lie on no one side, or the point has no frame.
  double read_bonds(const Neighbourhood &neighbourhood, const Tile &tile);
  /// Gives the spring a normal and a stiffness at a displacement. Returns the energy that is lost.
  double rebuild(const double *u, const Position &normal, double stiffness);
  /// Returns the energy that is lost.
  double retire();

  const Cell &cell() const { return cell_; }
  const Links &links() const { return linkage_.links(); }
  bool is_retired() const { return state.is_retired != 0; }
  bool is_active() const { return state.spring.stiffness > 0; }
  bool has_lost_stiffness() const { return lost_stiffness_ > 0; }
  /// The sum of the lost bonds' vectors, each times its lost stiffness.
  Position lost_moment() const { return lost_stiffness_ * arm_; }
  /// The weighted mean of a vector field over the lost neighbours.
  Position mean_beyond(const double *field) const { return mean_beyond(field, {}); }

  Position jump(const double *u) const;
  /// Takes a new jump as the one that the spring has followed.
  void arrive_at(const Position &jump);
  /// The farthest that a lost neighbour is from where it would be in an uncracked body.
  double distortion(const double *u) const;

  /// The forces of a spring with a jump, in the frame of the body.
  Thrust thrust(const double *u, const Spring &spring, const Position &jump);
  void push(const Thrust &thrust, Pushes &pushes);

  State state;
  /// The number of the point's damaged bonds and a hash of their shares, as they were read.
  std::pair<int, std::uint64_t> damage{};

private:
  struct Partner
  {
    Address address;
    double weight;
  };

  Position mean_beyond(const double *field, const Position &origin) const;
  Edges edges(const double *u) const;
  /// What is left of a displacement `difference` over the vector `xi` without the point's rotation
  /// and free strain.
  auto unexplained(const double *u) const;

  const Body &body_;
  Cell cell_;
  std::size_t place_ = 0;
  Linkage linkage_;
  std::vector<Partner> partners_;
  /// For each partner, the index of its bond in the family.
  std::vector<std::uint32_t> bonds_;
  double lost_stiffness_ = 0;
  /// The weighted mean of the lost bonds' vectors.
  Position arm_{};
  /// The slots of the partners, followed by the point's own. They are found at the first push.
  std::vector<Pushes::Slot> slots_;
  Pushes::LinkSlots link_slots_{};
};
} // namespace perideal
