#pragma once

#include "engine/state_table.h"
#include "physics/fracture/bond_measure.h"

namespace perideal
{
/// One end of an intact bond that is about to fail, with its own law in stretches.
struct FailingBond
{
  Cell cell;
  /// The bond's index in the family.
  std::uint32_t bond;
  double onset;
  /// It is 0 for a bond that snaps.
  double width;
  bool is_exponential;
};

/// Takes failing bonds from their onset to their end, and keeps the account of their energy.
///
/// Every bond fails by way of the body's SoftenedBonds; one that snaps just passes through. A bond
/// is first enlisted, which changes no force. Then displacements drive it to a trial state, which
/// is committed or reverted. Both ends of a bond do the same arithmetic, so they agree without
/// messages. All ranks must make each call that takes no tile.
class Softener
{
public:
  /// `coupling` is null if the force has none.
  Softener(Body &body, const BondMeasure &measure, const BondCoupling *coupling,
           const Neighbourhoods &neighbourhoods);

  /// Threads may call this at once, for different tiles.
  void enlist(const Tile &tile, const std::vector<FailingBond> &bonds);

  /// The highest stretch of an enlisted bond, over the highest that it has had. Like all that
  /// follow, it needs the halo of `u`.
  double highest_overload(const Vector &u) const;

  /// How much a trial state has changed.
  struct Change
  {
    /// The farthest that a bond has gone since the last commit, as a share of its width. An
    /// exponential law counts with the width of a linear one that takes the same energy.
    double since_commit;
    /// The most that one bond would lose or regain without relaxation, as a share of its peak
    /// force.
    double since_last_trial;
  };
  /// Sets the trial state for the displacement `u`/`overload`, in which no bond goes further than
  /// `most_change`. A `relaxation` below 1 goes only that share of the way from the last trial
  /// state.
  Change try_out(const Vector &u, double overload, double most_change, double relaxation = 1);
  /// Books the energy that the bonds' laws have used up in the trial state, and keeps that state.
  void commit();
  void revert();

  /// Breaks the enlisted bonds that snap, and books the energy that they held at `u`/`overload`.
  void snap(const Vector &u, double overload);
  /// Takes all bonds to the end of a time step. It books the energy that the time stepping has put
  /// into them, which is bilinear in the displacements at the step's start and end.
  void follow(const Vector &u, const Vector &v, double dt);

  /// The energy that bonds have used up. If snapping bonds of a state-based body have made more
  /// than they used, that shows as an error of the account.
  double energy() const { return std::max(0., body_.communicator().sum(energy_).value()); }
  /// What bonds have freed that went from compression to failure within one time step. It is
  /// negative, and an effect of the time stepping, so it is no energy of fracture.
  double reversal_energy() const { return body_.communicator().sum(reversal_energy_).value(); }
  /// The number of commits that have changed a bond.
  std::int64_t revision() const { return revision_; }
  /// The bonds that are past their onset but not broken.
  std::int64_t n_softened() const;
  /// The ends on this rank that broke, or lost over 0.1% of their stiffness in a commit,
  /// since the last call.
  std::int64_t take_n_changed_ends();

  void add_state(StateTable &table);

private:
  /// Whether enlist() marks a bond as broken straight away, and not first as softened. That saves a
  /// second search of RemovedBonds for a bond that snaps, unless a coupling must still see it hold.
  bool is_broken_at_once(const SoftenedBond &softened) const
  {
    return softened.width == 0 && coupling_ == nullptr;
  }
  double driver_of(const Tile &tile, const SoftenedBond &softened, const double *u) const;
  /// Sets the trial stretches of a tile, but not yet the shares. Returns whether any has grown.
  bool drive(const Tile &tile, const double *u);
  struct Freed
  {
    double by_fracture;
    double by_reversal;
  };
  /// Gives the bonds of a tile their trial shares, and returns the energy density that this frees.
  Freed release(const Tile &tile, const double *u, const double *v, double dt);
  /// Makes the trial state of a tile the committed one, and drops the bonds that have broken.
  void keep(const Tile &tile);
  /// Runs release() and keep() on the tiles that have `changed`, and books the energy times
  /// `scale`.
  void release_and_keep(const std::vector<char> &changed, const Vector &u, const Vector *v,
                        double dt, double scale);

  Body &body_;
  const BondMeasure &measure_;
  const BondCoupling *coupling_;
  const Neighbourhoods &neighbourhoods_;
  /// This rank's shares of energy() and reversal_energy().
  ExactSum energy_;
  ExactSum reversal_energy_;
  std::int64_t revision_ = 0;
  std::vector<std::int64_t> n_changed_ends_;
};
} // namespace perideal
