#pragma once

#include "engine/bond_ledger.h"

namespace perideal
{
/// The grown crack within a horizon of some place.
struct NearbyCrack
{
  /// It passes through the mean of the crack's remembered places, square to its present opening.
  CrackPlane plane;
  /// The mean time at which its bonds began to soften.
  double time;
  double opening;
};

/// The cracks near the middles of some bonds, as one displacement opens them.
///
/// The bonds that count lie up to two horizons from an end of the bond in question, which is beyond
/// the halo. So the owner of each point beside a crack sums up that point's bonds, and all ranks
/// get the sums that are near any middle. They add them in one order, and so agree to the bit.
class CrackSurvey
{
public:
  /// A middle is given as the sum of the bond's two cells. All ranks must call it, each with its
  /// own middles, and `u` must have its halo.
  CrackSurvey(const Body &body, const BondLedger &ledger, const Vector &u,
              std::vector<Cell> middles);

  /// The crack near one of those middles, if there is one.
  const std::optional<NearbyCrack> &near(const Cell &middle) const;

  /// The height of a bond's end above the plane of that crack. A point that the plane only just
  /// misses stays on the side of the crack that it remembers. It would else lose its bonds to both
  /// sides.
  double height_of(const Cell &end, const Cell &middle, const CrackPlane &plane) const;

private:
  /// A point beside a crack, with sums over its softened and broken bonds.
  struct Sample
  {
    Cell bin;
    Cell cell;
    CrackPlane plane;
    /// How much more of its bonds' weight the crack has cut on one side of it than on the other,
    /// from 0 to 1.
    double one_sidedness;
    double time;
    /// Σ w, Σ w e n and Σ w n⊗n, with each direction n turned towards the plane's normal.
    double weight;
    Position opening;
    Mandel directions;
  };

  Cell bin_of(const Position &place) const;
  /// The bins that hold the middles of all ranks, and their images.
  std::vector<Cell> bins_of_middles() const;
  void take_samples(const Tile &tile, const std::vector<Cell> &bins, const double *u,
                    std::vector<Sample> &samples) const;
  Sample sample_of(const Tile &tile, std::uint32_t point, const CrackMemory &memory,
                   const double *u) const;
  void add_images();
  /// The weight of a sample at a middle. It falls smoothly to 0 at a horizon.
  double closeness(const Sample &sample, const Cell &middle) const;
  std::optional<NearbyCrack> fit(const Cell &middle) const;

  const Body &body_;
  const BondLedger &ledger_;
  /// The horizon in cells, which is also the width of a bin.
  double radius_;
  /// Sorted, and with the crack near each.
  std::vector<Cell> middles_;
  std::vector<std::optional<NearbyCrack>> cracks_;
  /// Sorted by bin and cell, and the places in that list in the order of the cells.
  std::vector<Sample> samples_;
  std::vector<std::pair<Cell, std::size_t>> by_cell_;
};
} // namespace perideal
