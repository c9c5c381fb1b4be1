#pragma once

#include "summation/finite_summation.h"
#include "summation/tile_moments.h"

namespace perideal
{
/// Estimates the largest principal stress of all points of a tile at once, by the fast sums. For a
/// point that has lost no bond since the start, the estimate is exact to about six digits. So only
/// the points near their strength need a look at each of their bonds.
class StressScreen
{
public:
  /// No bond may have failed yet.
  explicit StressScreen(const Summation &summation);

  /// The estimate for each point of a tile, over its own entry of `strengths`. Below `floor` it may
  /// be just an upper bound.
  std::vector<double> overloads(const Tile &tile, const double *u, const double *strengths,
                                double floor) const;

private:
  /// The maps from the points' sums to their stresses. Points that follow each other and have the
  /// same surroundings share one.
  struct TileGauges
  {
    std::vector<StrainFit> gauges;
    /// For each gauge, the point after its last.
    std::vector<std::uint32_t> ends;
  };

  StrainFit gauge_of(const TileMoments::Moments &moments, int material) const;
  /// Sets the window `sums` to S. With linear kinematics, it lacks the point's own displacement.
  void sum_extensions(const Tile &tile, const double *u, double *sums) const;

  const Summation &summation_;
  const Body &body_;
  std::unique_ptr<PreparedSum> extensions_;
  std::optional<FiniteSummation> finite_;
  std::vector<TileGauges> tiles_;
  mutable Pool<Window> windows_;
};
} // namespace perideal
