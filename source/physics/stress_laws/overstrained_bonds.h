#pragma once

#include "model/body.h"

namespace perideal
{
/// Finds the bonds whose ends have, in the mean, reached the lower of their failure strains. Both
/// ends of a bond do the same arithmetic, so they agree without messages.
class OverstrainedBonds
{
public:
  /// Some bonds of one segment.
  struct Found
  {
    std::size_t segment;
    RemovedBonds::List bonds;
  };

  /// All ranks must call it, and the next.
  OverstrainedBonds(const Body &body, const Function &no_fail_region);

  /// Returns the highest share of its failure strain that an intact bond has, if that is above
  /// `floor`, and else 0. It lists those that have reached it, tile by tile.
  double search(const Vector &plastic_strain, double floor,
                std::vector<std::vector<Found>> &found) const;

private:
  double search(const Tile &tile, const double *plastic_strain, double floor,
                std::vector<Found> &found) const;

  const Body &body_;
  /// For each known point, one over its failure strain. It is 0 for a point without one, and −1 in
  /// the no-fail region.
  std::vector<double> inverse_failure_strains_;
  double greatest_inverse_ = 0;
  mutable Pool<Window> windows_;
};
} // namespace perideal
