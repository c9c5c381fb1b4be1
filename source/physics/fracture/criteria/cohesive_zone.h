#pragma once

#include "physics/fracture/criteria/criterion.h"

namespace perideal
{
/// Bonds soften once the stress at one of their ends has reached the tensile strength, which a
/// StressSearch finds. It leaves a law to the next criterion if the grid is too coarse for that
/// strength.
class CohesiveZone : public Criterion
{
public:
  /// The tensile strength of a law.
  struct Strengths
  {
    /// The range of the typed one over the points, before any scatter.
    double least = HUGE_VAL;
    double greatest = 0;
    /// At this stress the bonds across a plane hold half the fracture energy. A cohesive law can
    /// give no more, since too little would be left for softening.
    double limit = 0;
    /// The number of points whose strength is held down to that.
    std::int64_t n_limited = 0;
  };

  /// Throws an InputError for a tensile strength that is not positive.
  bool adopt(BondLaw &law, const Body &body) override;
  std::unique_ptr<FailureSearch> make_search(const System &system, const BondMeasure &measure,
                                             const FractureParameters &parameters) override;
  /// The onsets are those of a strain along the normal alone, and the widths belong to one opening.
  /// So in any direction on the lattice the crack carries the same traction, and no shear.
  SofteningRange across_crack(const BondLaw &law, const Body &body, const Bond &bond, std::size_t p,
                              std::size_t q, double cosine) const override;
  std::string describe(const BondLaw &law, const Body &) const override;
  /// Warns of a typed strength that the grid cannot give.
  void warn(const BondLaw &law, const Body &body, Remarks &remarks) const override;

  /// The tensile strength that a point can have, which is at most the limit. Counts it if limited.
  double counted_strength(const BondLaw &law, const Grid &grid, const Cell &cell);
  /// The opening at which a crack with a given strength has parted. Together with what the bonds
  /// held at their onset, it takes the fracture energy.
  double critical_opening(const BondLaw &law, double strength) const;

private:
  /// The typed strength of a point, with its scatter.
  double strength_at(const BondLaw &law, const Grid &grid, const Cell &cell) const;

  std::int64_t seed_ = 0;
  /// The strength of each known point's own material. It is empty if no material's strength varies.
  std::vector<double> of_points_;
  /// By the numbers of the laws that have a tensile strength.
  std::map<std::size_t, Strengths> strengths_;
};

/// A cohesive bond's onset is at least this share of the stretch along the stress. Bonds across the
/// stress would else have none.
constexpr double least_onset_share = 0.2;

/// The stretch of a bond under a unit strain along a uniaxial stress, if the square of its cosine
/// with the stress is `squared_cosine`. Bonds alone have a Poisson ratio of 1/3 in 2D and 1/4 in
/// 3D.
inline double uniaxial_stretch(int dim, double squared_cosine)
{
  return squared_cosine - (1 - squared_cosine) / (dim + 1);
}
} // namespace perideal
