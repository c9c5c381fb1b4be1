#pragma once

#include "engine/bond_ledger.h"
#include "model/facet.h"
#include "physics/cracks/flanks.h"

#include <boost/container/static_vector.hpp>

namespace perideal
{
/// The inverse of in_cells().
inline Position position_of(const Grid &grid, const Position &place)
{
  return centre_of(grid, {}) + grid.spacing * place;
}

/// The axis of the component that is largest in size. Of two that are nearly equal it is the first.
int largest_axis(const Position &x);

/// A piece of a crack: the face between two adjacent cells that it parts, laid onto the plane of
/// that crack. Lengths are in cells, and places are those of in_cells().
struct CrackElement
{
  /// The lower of the two cells, and the axis along which the other follows. One may be an image.
  Cell cell;
  int axis;
  /// Its place is the middle of the element, and its normal points to the side of the upper cell.
  CrackPlane plane;
  /// The part of the crack's area that it stands for.
  double area;
  /// Whether the deck has cut it, by a crack or by an interface without bonds.
  bool is_typed;
  /// The cells whose points move with its lower and its upper side. They are its own two, unless
  /// those are loose.
  std::array<Cell, 2> sides;
  /// Whether its plane is exactly that of a typed crack.
  bool is_on_facet = false;

  Position middle_of_link() const { return 1. * cell + 0.5 * step_along(axis); }
};

/// The cracks of a body as a surface, made of faces of its cells. It gives history.csv the area of
/// those that have grown.
///
/// A crack passes between two adjacent flanks that have it on opposite sides. So a band of parted
/// bonds gives one surface, and that has no hole where a link lies in it and still holds.
///
/// Each rank knows all flanks, and learns only of those that have changed. All ranks must make each
/// call, unless it says otherwise.
class CrackSurface : public Reporter
{
public:
  CrackSurface(const Body &body, const CrackPlanes &planes, const std::vector<Crack> &typed);

  const Body &body() const { return body_; }

  /// Takes in the bonds that have parted since the last call.
  void update() const;
  /// The elements of the typed and the grown cracks whose lower cells lie in a box, in an order
  /// that does not depend on the ranks.
  std::vector<CrackElement> elements(const Box &region) const;
  std::vector<CrackElement> elements() const { return elements(body_.points().extent()); }

  /// Whether a crack passed between a point and the adjacent one at `step`, at the last update().
  /// Any thread of any rank may ask.
  bool passes_between(const Cell &cell, const Cell &step) const;

  /// The number of flanks at the last update().
  std::size_t n_flanks() const { return flanks_.size(); }

  void add_columns(Row &row, const RowState &) const override;

private:
  struct Known
  {
    Flank flank;
    /// Where it has the crack: along its slope, unless it is loose. It is zero deep inside a band
    /// of loose points.
    Position towards;
  };
  using Adjacent = boost::container::static_vector<Known, 6>;

  /// The flank in a cell of the grid, or its image beyond a mirror.
  std::optional<Known> known_at(const Cell &cell) const;
  /// The flanks at the far ends of some links.
  Adjacent adjacent_to(const Cell &cell, LinkSet links = ~0U) const;
  Position crack_seen_from(const Flank &flank, const Adjacent &adjacent) const;
  /// Enters a flank, books the area that its elements gain or lose, and returns the adjacent
  /// flanks.
  Adjacent enter(const Flank &flank) const;

  std::optional<CrackElement> element_between(const Known &lower, const Known &upper) const;
  /// Calls `action(element)` for the elements between a flank and some adjacent ones.
  template <typename Action>
  void for_each_element(const Known &known, const Adjacent &adjacent, const Action &action) const;
  /// The first cell from a flank's on, in about a direction, whose point is not loose. The
  /// search ends at a surface and at a typed crack.
  Cell first_firm_cell(Cell cell, const Position &direction) const;
  /// Moves a typed element onto the facet that has cut its link.
  void lay_on_facet(CrackElement &element) const;
  /// Moves grown elements onto the planes that their points remember, if they do.
  void recall_planes(std::vector<CrackElement> &elements) const;

  const Body &body_;
  const CrackPlanes &planes_;
  std::vector<Facet> facets_;
  /// The distance in cells over which the loss of a point beside a flat crack would fall by 1.
  double depth_of_loss_;

  /// The facet of each typed element, by its cell and its axis.
  mutable std::map<std::pair<Cell, int>, std::vector<Facet>::const_iterator> facets_of_elements_;
  mutable FlankSearch search_;
  /// By the indices of their cells in the grid.
  mutable std::unordered_map<std::size_t, Known> flanks_;
  /// The grown area as a whole number of small units, so that it does not depend on the order in
  /// which elements have come and gone.
  mutable std::int64_t area_ = 0;
};

/// Calls `action(tile, index of the element, its end, cell, reflection)` for the ends of elements
/// that this rank owns, on all threads. The ends are its `sides`. Where that is an image, `cell` is
/// its original, which the reflection takes there.
void for_each_owned_end(const PointSet &points, const std::vector<CrackElement> &elements,
                        const std::function<void(const Tile &, std::size_t, int, const Cell &,
                                                 const Reflection &)> &action);
} // namespace perideal
