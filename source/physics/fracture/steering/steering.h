#pragma once

#include "physics/fracture/activation.h"
#include "physics/fracture/bond_ends.h"
#include "physics/fracture/steering/crack_survey.h"
#include "physics/fracture/steering/typed_fronts.h"

namespace perideal
{
/// Sends cracks where the stress wants them, whatever the grid.
///
/// A crack along a row of points cuts no bond that is parallel to it, while one at a slight angle
/// must cut them all. So if each bond decided alone, cracks would fall into the rows. Here an
/// enlisted bond near a crack softens at its own onset only if it crosses that crack's plane, which
/// is square to the opening. Any other is held back to a higher onset, at which cracks can still
/// branch, cross and start beside each other.
///
/// A verdict depends only on the committed bonds and the displacement, so a restart needs none. All
/// ranks must make each call, and a displacement must have its halo.
class Steering : public Stateful
{
public:
  /// A bond that is held back starts to soften at no more than this many times its own onset, if
  /// its law has one.
  static constexpr double most_hold = 1.4;

  Steering(const Body &body, BondLedger &ledger, const BondLaws &laws, const Problem &problem);
  void spread();

  /// Gives its onset to each bond that a time step has taken beyond its own, and has the points
  /// remember the crack in those that now soften.
  void follow(const Vector &u, double dt);

  /// Under slow loading, gives their onsets to all enlisted bonds that have not softened.
  void steer(const Vector &u, double divisor);
  /// Has the points remember the crack in those of them that soften in the trial state.
  void commit();

  void add_state(StateTable &table) override;

private:
  /// One end of a bond that has not softened.
  struct Candidate
  {
    /// Its place in the tile's list of softened bonds.
    std::size_t index;
    BondEnds ends;
    double stretch;
    /// Where the crack would cross it.
    CrackPlane crossing;
    double cosine;
  };

  /// Lists the bonds that `u` stretches by more than `least_share` of their own onset, and judges
  /// them at the time `now`.
  void judge_all(const Vector &u, double least_share, double now, double level);
  void judge(const Tile &tile, Candidate &candidate, const CrackSurvey &survey, double now,
             double level);
  void activate_crossing(const Tile &tile, std::uint32_t point,
                         std::vector<Activation> &activated) const;
  /// The factor on the onset of a bond that misses a crack of a given age.
  double hold(const BondLaw &law, double age) const;
  template <typename Predicate>
  void remember(double time, const Predicate &softens);

  const Body &body_;
  BondLedger &ledger_;
  const BondLaws &laws_;
  std::vector<bool> must_hold_;
  TypedFronts fronts_;
  std::vector<std::vector<Activation>> activated_;
  std::vector<std::vector<Candidate>> candidates_;
  /// The time that has passed in dynamic runs, over all stages.
  double clock_ = 0;
};
} // namespace perideal
