#include "physics/fracture/bond_test.h"

#include "physics/fracture/plain_bond_test.h"
#include "physics/fracture/screened_bond_test.h"

namespace perideal
{
namespace
{
/// One end's share of ½ κ e e_old, with e_old = e − Δt n·(v_q − v_p). It needs only its own v.
double energy_of_end(const Body &body, const Tile &tile, const Cell &cell, std::uint32_t index,
                     const double *u, const BondTest::Request &request)
{
  const Bond &bond = body.family().bonds()[index];
  const std::uint32_t point = tile.point_at(cell);
  const std::size_t p = tile.place.first + point;
  const std::size_t q = body.points().point_at(cell + bond.offset);
  const double factor =
      body.factors().separable(p, q) + body.factors().deviations().weight(tile, cell, index);
  const auto [e, n] = body.deformation(bond, p, q, difference_along(body.layout(), bond, u));
  const double lag =
      request.velocity == nullptr
          ? 0
          : request.time_step *
                dot(n, on_tile(*request.velocity, tile, body.dim()).at(point, body.dim()));
  return point_volume(body.grid()) * factor * bond.stiffness * e * (e / 4 + lag / 2);
}
} // namespace

void BondTest::break_bonds(const Vector &u, const Request &request)
{
  TileSums energies(body_.points(), 1);
  find_failing_bonds(u, request.overload,
                     [&](const Tile &tile, std::size_t segment, const RemovedBonds::List &failing,
                         const double *window) {
                       const Cell first = tile.first_cell_of(segment);
                       for (const SegmentBonds &bonds : failing)
                         for_each_lane(bonds.lanes, [&](int lane) {
                           *energies.of(tile) +=
                               energy_of_end(body_, tile, first + Cell{lane, 0, 0}, bonds.bond,
                                             window + lane, request);
                         });
                       body_.removed().add(tile, segment, failing);
                     });
  energies.add_to(released_energy_, 0);
}

std::unique_ptr<BondTest> make_bond_test(Body &body, const FractureParameters &parameters,
                                         bool plain)
{
  if (plain)
    return std::make_unique<PlainBondTest>(body, parameters.no_fail_region);
  return std::make_unique<ScreenedBondTest>(body, parameters);
}
} // namespace perideal
