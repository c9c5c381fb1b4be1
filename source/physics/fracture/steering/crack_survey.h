#pragma once

#include "physics/fracture/steering/crack_samples.h"

namespace perideal
{
/// The grown crack within a horizon of some place.
struct NearbyCrack
{
  /// It passes through the mean of the places that the points remember, and shows where the crack
  /// should go now.
  CrackPlane plane;
  /// The mean time at which its bonds began to soften.
  double time;
  /// The weight of the samples that the plane rests on.
  double weight;
};

/// The cracks near the middles of some bonds, as one displacement opens them.
///
/// A brittle crack's plane is square to its opening, which is the criterion of local symmetry. A
/// cohesive crack has hardly opened at its tip, so its plane is square to the greatest principal
/// strain there. All ranks add up the samples in one order, and so agree to the bit.
class CrackSurvey
{
public:
  /// All ranks must call it, each with its own middles, and `u` must have its halo.
  CrackSurvey(std::vector<Position> middles, const Body &body, const BondLaws &laws,
              const BondLedger &ledger, const Vector &u);

  /// The crack near one of those middles, if there is one.
  const std::optional<NearbyCrack> &near(const Position &middle) const;

  /// The height of a bond's end above the plane of that crack. A point that the plane only just
  /// misses stays on the side of the crack that it remembers. It would else lose its bonds to both
  /// sides.
  double height_of(const Cell &end, const Position &middle, const CrackPlane &plane) const;

private:
  using Listed = std::pair<Cell, const CrackSample *>;

  Cell bin_of(const Position &place) const { return floor_of(inverse_radius_ * place); }
  /// The weight that a sample of a place has at a middle. It falls smoothly to 0 at a horizon.
  double closeness(const Position &place, const Position &middle) const;
  /// Lists the samples near a middle, with their closeness.
  void find_nearby(const Position &middle,
                   std::vector<std::pair<const CrackSample *, double>> &nearby) const;

  int dim_;
  /// Over the horizon in cells, which is also the width of a bin.
  double inverse_radius_;
  /// Sorted, and with the crack near each.
  std::vector<Position> middles_;
  std::vector<std::optional<NearbyCrack>> cracks_;
  std::vector<CrackSample> samples_;
  /// The samples in the order of their cells, and in that of the bins of their places.
  std::vector<Listed> by_cell_;
  std::vector<Listed> by_bin_;
  /// Their places in the latter order, for a quick search.
  std::vector<Position> places_;
};
} // namespace perideal
