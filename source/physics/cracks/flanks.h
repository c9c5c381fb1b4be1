#pragma once

#include "model/damage_watch.h"
#include "physics/cracks/columns.h"

namespace perideal
{
/// A set of a point's links, with a bit for each.
using LinkSet = unsigned;

inline LinkSet link_along(int axis, int sign)
{
  return 1U << (2 * axis + (sign > 0 ? 1 : 0));
}

/// The axis along which a link lies.
inline int axis_of(const Cell &link)
{
  return std::abs(link[1] + 2 * link[2]);
}

/// The link with an offset, or none for a longer bond.
inline LinkSet link_to(const Cell &offset)
{
  return dot(offset, offset) == 1 ? link_along(axis_of(offset), offset[axis_of(offset)]) : 0;
}

/// A point beside a crack: one of its links has parted.
struct Flank
{
  Cell cell;
  /// The links that have parted under load, those that typed cracks have cut, and those that lead
  /// out of the body.
  LinkSet grown;
  LinkSet typed;
  LinkSet missing;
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

  /// Tells, from any thread, whether the caller knows a flank with that cell and that `n_parted`.
  using IsKnown = std::function<bool(const Flank &)>;
  /// The flanks of this rank that have changed since the last call.
  std::vector<Flank> take_changed(const IsKnown &is_known);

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
  void add_flanks(const Tile &tile, std::uint32_t segment, const IsKnown &is_known,
                  std::vector<Flank> &flanks) const;
  std::vector<Flank> take_changed(const Tile &tile, const IsKnown &is_known);

  const Body &body_;
  Cloud whole_family_;
  /// The length of the fitted slope beside a flat crack.
  double unit_slope_ = 0;
  DamageWatch watch_;
  std::vector<Seen> seen_;
};
} // namespace perideal
