#pragma once

#include "physics/fracture/screening/stress_screen.h"
#include "physics/fracture/softener.h"

namespace perideal
{
/// Starts the softening of cohesive bonds where the stress reaches the tensile strength.
///
/// No law in a bond's stretch alone gives both a strength and a fracture energy. So the bonds stay
/// elastic until the stress at one of their ends arms them. Each then gets the onset that it has at
/// that moment, and a width from the way it lies across the coming crack. A point of a material
/// goes by its largest principal stress, and a point at an interface by the normal traction across
/// that.
///
/// All ranks must make each call.
class Arming
{
public:
  /// Without a `summation`, or with screening off, it looks at every bond of every point.
  Arming(const BondMeasure &measure, const Summation *summation,
         const Neighbourhoods &neighbourhoods, const FractureParameters &parameters);

  /// The highest stress over the strength, among the points that have a bond left to arm.
  double highest_overload(const Force &force, const Vector &u);
  /// Arms the points that are at `overload` or beyond, and enlists their bonds at both ends.
  /// Returns the number of those bonds.
  std::int64_t arm(const Force &force, const Vector &u, double overload, Softener &softener);

  /// The number of points whose strength is held down to their law's limit.
  std::int64_t n_limited_points(const BondLaw &law) const
  {
    return n_limited_[&law - measure_.laws().all().data()];
  }

private:
  /// The bonds of a point that one stress arms together: those of its material, or those across one
  /// interface.
  struct Site
  {
    Cell cell;
    const BondLaw *law;
    double strength;
  };
  /// The stress of a site.
  struct Stress
  {
    /// The stress over the strength.
    double overload;
    /// The normal of the interface, for a site at one.
    Position normal;
    /// The nominal strain, for a site of a material.
    Mandel strain;
  };
  /// A bond from the end that has armed it.
  struct ArmedBond
  {
    FailingBond failing;
    double overload;
  };

  void find_sites(const Tile &tile, std::int64_t seed);
  double strength_at(const BondLaw &law, const Cell &cell, std::int64_t seed);
  bool can_arm(const BondLaw &law, const Neighbour &neighbour) const;

  Stress stress_at(const Tile &tile, const Site &site, const double *u) const;
  Stress traction_at(const Tile &tile, const Site &site, const double *u) const;
  /// Calls `action(site, its stress)` for the sites of a tile that may be at `floor` or beyond.
  /// Without a floor, it does so for those that may be the tile's highest.
  template <typename Action>
  void for_each_suspect(const Tile &tile, const double *u, std::optional<double> floor,
                        const Action &action);
  void arm_site(const Tile &tile, const Site &site, const Stress &stress,
                std::vector<ArmedBond> &armed) const;
  /// The bonds that all ranks have armed. Where both ends have, the more stressed one decides.
  std::vector<ArmedBond>
  share_among_ranks(const std::vector<std::vector<ArmedBond>> &by_tile) const;

  const BondMeasure &measure_;
  const Body &body_;
  const Neighbourhoods &neighbourhoods_;
  MandelMatrix interior_;
  std::optional<StressScreen> screen_;
  /// For each known point, whether it lies in the no-fail region.
  std::vector<char> must_hold_;
  /// The strength of each owned point. It is infinite if the point has no bond left to arm.
  std::vector<double> strengths_;
  /// For each tile, its sites at interfaces.
  std::vector<std::vector<Site>> joints_;
  std::vector<std::int64_t> n_limited_;
};
} // namespace perideal
