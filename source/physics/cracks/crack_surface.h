#pragma once

#include "engine/bond_ledger.h"
#include "model/damage_watch.h"

#define KNOB(name, value)                                                                          \
  ([] {                                                                                            \
    static const double v = getenv(#name) ? atof(getenv(#name)) : value;                           \
    return v;                                                                                      \
  }())
namespace perideal
{
/// The inverse of in_cells().
inline Position position_of(const Grid &grid, const Position &place)
{
  return centre_of(grid, {}) + grid.spacing * place;
}

/// The face between two adjacent cells that a crack parts, laid onto the plane of that crack.
/// Lengths are in cells, and places are those of in_cells().
struct CrackFace
{
  /// The lower of the two cells, and the axis along which the other follows. One may be an image.
  Cell cell;
  int axis;
  /// Its place is the middle of the face, and its normal points to the side of the upper cell.
  CrackPlane plane;
  /// The part of the crack's area that it stands for.
  double area;
  bool is_typed;

  Position middle_of_link() const { return 1. * cell + 0.5 * step_along(axis); }
};

/// The cracks of a body as a surface, made of faces of its cells. It gives history.csv the area of
/// those that have grown.
///
/// A point that has lost a link is a flank of a crack, which lies where its parted bonds lead in
/// the mean. The crack passes between two adjacent flanks that have it on opposite sides. So a band
/// of parted bonds gives one surface, and that has no hole where a link lies in it and still holds.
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
  /// The faces of the typed and the grown cracks whose lower cells lie in a box, in an order that
  /// does not depend on the ranks.
  std::vector<CrackFace> faces(const Box &region) const;
  std::vector<CrackFace> faces() const { return faces(body_.points().extent()); }

  /// Whether a crack passed between a point and the adjacent one at `step`, at the last update().
  /// Any thread of any rank may ask.
  bool passes_between(const Cell &cell, const Cell &step) const;

  /// The number of flanks at the last update().
  std::size_t n_flanks() const { return flanks_.size(); }

  void add_columns(Row &row, const RowState &) const override;

private:
  /// A set of a point's links, with a bit for each.
  using Links = unsigned;

  struct Flank
  {
    Cell cell;
    /// The number of its parted bonds, and the sum of their offsets.
    int n_parted;
    Cell parted;
    /// The links that have parted under load, those that typed cracks have cut, and those that lead
    /// out of the body.
    Links grown;
    Links typed;
    Links missing;
  };

  /// How many ends of bonds had parted at the last update().
  struct Seen
  {
    std::int64_t in_tile = 0;
    std::vector<int> in_segments;
  };

  static Links link_along(int axis, int sign) { return 1U << (2 * axis + (sign > 0 ? 1 : 0)); }
  static Links link_to(const Cell &offset);

  std::vector<Flank> changed_flanks(const Tile &tile) const;
  void add_changed_flanks(const Tile &tile, std::uint32_t segment,
                          std::vector<Flank> &changed) const;
  Links missing_links(const Cell &cell) const;
  /// The flank in a cell of the grid, or its image beyond a mirror.
  std::optional<Flank> flank_at(const Cell &cell) const;
  std::optional<CrackFace> face_between(const Flank &lower, const Flank &upper, int axis) const;
  /// Calls `action(face)` for the faces of a flank on some of its links.
  template <typename Action>
  void for_each_face(const Flank &flank, Links links, const Action &action) const;
  /// Moves faces onto the planes that the deck has typed, or that their points remember.
  void refine(std::vector<CrackFace> &faces) const;

  const Body &body_;
  const CrackPlanes &planes_;
  /// The sum of the parted offsets of a point beside a flat crack, in its length.
  double whole_flank_ = 0;
  /// The members of a family in a layer of cells through its middle.
  int n_in_layer_ = 0;

  mutable DamageWatch watch_;
  mutable std::vector<Seen> seen_;
  /// By the indices of their cells in the grid.
  mutable std::unordered_map<std::size_t, Flank> flanks_;
  /// The grown area as a whole number of small units, so that it does not depend on the order in
  /// which faces have come and gone.
  mutable std::int64_t area_ = 0;
};

/// Calls `action(tile, index of the face, its end, cell, reflection)` for the ends of faces that
/// this rank owns, on all threads. End 0 is the lower cell, and 1 the upper. Where that is an
/// image, `cell` is its original, which the reflection takes there.
void for_each_owned_end(const PointSet &points, const std::vector<CrackFace> &faces,
                        const std::function<void(const Tile &, std::size_t, int, const Cell &,
                                                 const Reflection &)> &action);
} // namespace perideal
