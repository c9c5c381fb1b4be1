#include "physics/fracture/steering/compressions.h"

#include "base/require.h"
#include "model/strain_fit.h"

namespace perideal
{
namespace
{
/// The dilatation θ of a point if that is negative, and else 0.
double contraction_at(const Cell &cell, const BondMeasure &measure, const BondLedger &ledger,
                      const double *u)
{
  const Body &body = measure.body;
  // Calls `action(neighbour, κ e)`.
  const auto for_each_force = [&](const auto &action) {
    ledger.neighbourhoods()
        .of(*body.points().owned_tile_at(cell))
        .for_each_bond(cell, [&](const Neighbour &neighbour) {
          const Position apart = difference_between(body.points(), u, neighbour.p, neighbour.q);
          if (!neighbour.is_precut)
            action(neighbour,
                   neighbour.stiffness() * neighbour.bond.length *
                       measure.driving_stretch(neighbour.bond, neighbour.p, neighbour.q, apart));
        });
  };
  // The sign of the virial's trace spares most points the fit.
  double virial = 0;
  for_each_force(
      [&](const Neighbour &neighbour, double force) { virial += force * neighbour.bond.length; });
  if (virial >= 0)
    return 0;
  MandelMatrix moments{};
  Mandel sum{};
  for_each_force([&](const Neighbour &neighbour, double force) {
    const Mandel gauge = strain_gauge(neighbour.bond);
    add_square(moments.data(), body.dim(), neighbour.intact_stiffness(), gauge);
    add_multiple(sum, force, gauge);
  });
  return std::min(0., contract(solve_moments(body, moments, sum), identity_tensor(body.dim())));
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
                       points_[i] = {cells[i], contraction_at(cells[i], measure, ledger, all)};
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
  return -(at(ends.cells.first) + at(ends.cells.second)) / 4;
}
} // namespace perideal
