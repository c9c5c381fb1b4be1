#include "model/listed_corrections.h"

#include "grid/point_index.h"
#include "model/gaps.h"

namespace perideal
{
namespace
{
/// Tells which bonds the body's shape allows within two horizons of a tile.
class Surroundings
{
public:
  Surroundings(const Shape &shape, const Tile &tile)
      : family_(shape.family.bonds()), reach_(span_of(shape.points.layout().reach)),
        body_(shape.points.mask(tile.box().grown(2 * shape.points.layout().reach))),
        clearance_(body_, body_.box, shape.points.dim())
  {
    if (shape.cuts_gaps)
      gaps_.emplace(shape.points, body_.box, shape.cuts_diagonal_contacts);
  }

  /// Whether the body cell `start` has a bond with this offset.
  bool has_bond(const Cell &start, const Cell &offset) const
  {
    return body_(start + offset) && !(gaps_ && gaps_->crosses(start, offset));
  }

  /// Whether all cells within two horizons of a cell are body.
  bool is_deep(const Cell &cell) const { return clearance_(cell) > 2 * reach_; }

  /// Calls `action(index in the family, offset)` for the bonds of a point. With `only_long` it
  /// skips those shorter than half the distance to the surface: the body goes on for another bond
  /// length beyond both their ends, so `folded` leaves them alone.
  template <typename Action>
  void for_each_bond(const Cell &cell, bool only_long, const Action &action) const
  {
    const int clear = only_long ? clearance_(cell) : 0;
    const auto first = std::partition_point(family_.begin(), family_.end(), [&](const Bond &bond) {
      return 4 * dot(bond.offset, bond.offset) < clear * clear;
    });
    for (auto bond = first; bond != family_.end(); ++bond)
      if (has_bond(cell, bond->offset))
        action(static_cast<std::uint32_t>(bond - family_.begin()), bond->offset);
  }

private:
  const std::vector<Bond> &family_;
  int reach_;
  Mask body_;
  Clearance clearance_;
  std::optional<GapFinder> gaps_;
};

/// The energy correction v of a bond, divided by its interior value: [Σ (n_a/ḡ_a)²]^(−½). Here g_a
/// is relative to that of a whole family, and so is the inverse of a point's share.
double energy_factor(const std::vector<Field> &shares, const Cell &offset, std::size_t p,
                     std::size_t q)
{
  double sum = 0;
  for (std::size_t a = 0; a < shares.size(); ++a) {
    const double *const share = values(*shares[a]);
    const double mean = (1 / share[p] + 1 / share[q]) / 2;
    sum += offset[a] * offset[a] / (mean * mean);
  }
  return sum > 0 ? std::sqrt(dot(offset, offset) / sum) : 1;
}
} // namespace

ListedCorrection::ListedCorrection(SurfaceCorrection kind, const Shape &shape, double shear_modulus)
    : kind_(kind), shape_(shape)
{
  if (kind != SurfaceCorrection::energy)
    return;
  const double whole = shape.family.axial_modulus();
  // A fitted family has the axial modulus 3G up to rounding. Its interior factor must stay exactly
  // 1.
  if (std::abs(3 * shear_modulus / whole - 1) > 1e-13)
    interior_ = 3 * shear_modulus / whole;
  for (int a = 0; a < shape.points.dim(); ++a)
    axial_shares_.push_back(share_of_family(shape, [&](const Bond &bond) {
      return bond.stiffness * std::pow(bond.xi[a], 4) * bond.inverse_length_squared / (2 * whole);
    }));
}

ListedCorrection::Finder ListedCorrection::finder_for(const Tile &tile) const
{
  const bool whole_families = shape_.family.fits_into_grid();
  if (whole_families && shape_.points.covers(tile.box().grown(2 * shape_.points.layout().reach)))
    return nullptr;
  const auto around = std::make_shared<const Surroundings>(shape_, tile);
  if (kind_ == SurfaceCorrection::folded)
    return [around](const Cell &cell, const Receiver &receive) {
      around->for_each_bond(cell, true, [&](std::uint32_t bond, const Cell &offset) {
        const int chain_ends = (around->has_bond(cell, -1 * offset) ? 0 : 1) +
                               (around->has_bond(cell + offset, offset) ? 0 : 1);
        if (chain_ends > 0)
          receive(cell, bond, 0.5 * chain_ends);
      });
    };
  return [this, around, whole_families,
          index = PointIndex(shape_.points, tile)](const Cell &cell, const Receiver &receive) {
    if (!whole_families || !around->is_deep(cell))
      around->for_each_bond(cell, false, [&](std::uint32_t bond, const Cell &offset) {
        receive(cell, bond,
                interior_ *
                    (energy_factor(axial_shares_, offset, index(cell), index(cell + offset)) - 1));
      });
  };
}
} // namespace perideal
