#include "physics/fracture/steering/compressions.h"

#include "base/require.h"

namespace perideal
{
namespace
{
double dilatation_at(const Cell &cell, const BondMeasure &measure, const BondLedger &ledger,
                     const double *u)
{
  const PointSet &points = measure.body.points();
  double carried = 0;
  double all = 0;
  ledger.neighbourhoods()
      .of(*points.owned_tile_at(cell))
      .for_each_bond(cell, [&](const Neighbour &neighbour) {
        if (neighbour.is_precut)
          return;
        const double weight =
            neighbour.intact_stiffness() * neighbour.bond.length * neighbour.bond.length;
        all += weight;
        carried += weight * neighbour.share *
                   measure.driving_stretch(neighbour.bond, neighbour.p, neighbour.q,
                                           difference_between(points, u, neighbour.p, neighbour.q));
      });
  return points.dim() * carried / all;
}
} // namespace

Compressions::Compressions(std::vector<Cell> cells, const BondMeasure &measure,
                           const BondLedger &ledger, const Vector &u)
    : grid_(measure.body.grid())
{
  std::sort(cells.begin(), cells.end());
  cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
  // Threads that share a tile must find its neighbourhood made.
  for (const Cell &cell : cells)
    ledger.neighbourhoods().of(*measure.body.points().owned_tile_at(cell));
  points_.resize(cells.size());
  for_each_part_of(cells.size(),
                   [&, all = values(u)](std::size_t, std::size_t begin, std::size_t end) {
                     for (std::size_t i = begin; i < end; ++i)
                       points_[i] = {cells[i], dilatation_at(cells[i], measure, ledger, all)};
                   });
  points_ = measure.body.communicator().concatenate(std::move(points_));
  std::sort(points_.begin(), points_.end(),
            [](const Dilatation &a, const Dilatation &b) { return a.cell < b.cell; });
}

double Compressions::idle_stretch(const BondEnds &ends) const
{
  const auto at = [&](const Cell &end) {
    const Cell cell = Reflection::onto(grid_, end)(end);
    const auto found = std::partition_point(
        points_.begin(), points_.end(), [&](const Dilatation &point) { return point.cell < cell; });
    require(found != points_.end() && found->cell == cell, "both ends of a bond are judged");
    return found->value;
  };
  return std::max(0., -(at(ends.cells.first) + at(ends.cells.second)) / 4);
}
} // namespace perideal
