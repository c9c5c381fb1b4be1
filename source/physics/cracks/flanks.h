#pragma once

#include "model/damage_watch.h"
#include "physics/cracks/columns.h"

namespace perideal
{
/// A set of a point's links, with a bit for each.
using Links = unsigned;

inline Links link_along(int axis, int sign)
{
  return 1U << (2 * axis + (sign > 0 ? 1 : 0));
}

/// The link with an offset, or none for a longer bond.
inline Links link_to(const Cell &offset)
{
  return dot(offset, offset) == 1
             ? link_along(std::abs(offset[1] + 2 * offset[2]), offset[0] + offset[1] + offset[2])
             : 0;
}

/// A point beside a crack: one of its links has parted.
struct Flank
{
  Cell cell;
  /// The links that have parted under load, those that typed cracks have cut, and those that lead
  /// out of the body.
  Links grown;
  Links typed;
  Links missing;
  int n_parted;
  /// The linear function of the offset that comes nearest to 1 on its parted bonds, and to 0 on the
  /// others. Its value at the point is the share that has parted, free of the effect of a surface
  /// nearby. Its slope points to the crack, and is scaled to a length of about 1 beside a flat one.
  double loss;
  Position slope;

  /// Whether it has lost its bonds all around, and so lies in the crack rather than beside it.
  bool is_loose() const { return dot(slope, slope) < loss * loss; }
  Flank image(const Reflection &reflection) const;
};

/// Finds the flanks among the owned points. Its cost follows the bonds that part.
class FlankSearch
{
public:
  explicit FlankSearch(const Body &body);

  /// The flanks of this rank that may have changed since the last call.
  std::vector<Flank> take_changed();

private:
  /// The offsets from a point to itself and to its neighbours.
  struct Cloud
  {
    double count = 1;
    Position mean{};
    /// The inverse of the second moments about the mean.
    Columns inverse{};
  };
  /// How many ends of bonds had parted at the last call.
  struct Seen
  {
    std::int64_t in_tile = 0;
    std::vector<int> in_segments;
  };

  template <typename Predicate>
  Cloud cloud_of(const Predicate &has_offset) const;
  /// Completes a flank from the sum of the offsets of its parted bonds.
  void fit(Flank &flank, const Cell &offsets) const;
  void add_flanks(const Tile &tile, std::uint32_t segment, std::vector<Flank> &flanks) const;
  std::vector<Flank> take_changed(const Tile &tile);

  const Body &body_;
  Cloud whole_family_;
  /// The length of the fitted slope beside a flat crack.
  double unit_slope_ = 0;
  DamageWatch watch_;
  std::vector<Seen> seen_;
};
} // namespace perideal
