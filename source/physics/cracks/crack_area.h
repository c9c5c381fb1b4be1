#pragma once

#include "engine/components.h"
#include "model/damage_watch.h"

namespace perideal
{
/// Gives history.csv the area of one face of all cracks that have grown.
///
/// By Crofton's formula, an area is proportional to the number of straight lines that cross it,
/// over all directions. The lines here are chains of equal bonds. A real crack is a band in which
/// more bonds break than cross one surface, most of all short ones. So only the longest bonds
/// count, and broken bonds that follow each other in a chain count as one crossing.
class CrackArea : public Reporter
{
public:
  explicit CrackArea(const Body &body) : body_(body), watch_(body, DamageWatch::Event::breakage) {}

  /// All ranks must call it.
  double area() const;
  void add_columns(Row &row, const RowState &) const override { row.add("crack_area", area()); }

private:
  /// A member of the family, as a sample of a direction.
  struct Line
  {
    /// The area, in cells, that each end of a crossing stands for. It is 0 for a short bond.
    double area = 0;
    /// The member with the opposite offset.
    std::uint32_t opposite = 0;
  };

  static std::vector<Line> lines_of(const Body &body);
  double area_in(const Tile &tile) const;

  const Body &body_;
  /// These are filled in once a bond has broken, and kept up to date by area().
  mutable std::vector<Line> lines_;
  mutable std::vector<double> of_tiles_;
  mutable DamageWatch watch_;
};
} // namespace perideal
