#include "fracture/bond_test.h"

#include "fracture/plain_bond_test.h"
#include "fracture/screened_bond_test.h"

namespace perideal
{
void BondTest::break_bonds(const Vector &u, const Request &request)
{
  const WindowLayout &layout = body_.layout();
  const double volume = point_volume(body_.grid());
  TileSums energies(body_.points(), 1);
  find_failing_bonds(
      u, request.overload,
      [&](const Tile &tile, std::size_t segment, const RemovedBonds::List &failing,
          const double *window) {
        // Each end books half of ½ k e e_old, with e_old = e − Δt n·(v_q − v_p), and needs only its
        // own v.
        for (const SegmentBonds &bonds : failing)
          for_each_lane(bonds.lanes, [&](int lane) {
            const Bond &bond = body_.family().bonds()[bonds.bond];
            const double *const cell = window + lane;
            const double e =
                dot(bond.g, vector_at(layout, cell + bond.shift) - vector_at(layout, cell));
            double lag = 0;
            if (request.velocity != nullptr) {
              const std::uint32_t point =
                  tile.point_at(tile.first_cell_of(segment) + Cell{lane, 0, 0});
              lag = request.time_step *
                    dot(bond.g, on_tile(*request.velocity, tile, layout.dim).at(point, layout.dim));
            }
            *energies.of(tile) += volume * e * (e / 4 + lag / 2);
          });
        body_.removed().add(tile, segment, failing);
      });
  energies.add_to(released_energy_, 0);
}

std::unique_ptr<BondTest> make_bond_test(Body &body, const FractureParameters &parameters,
                                         bool plain)
{
  if (std::isinf(body.critical_stretch()))
    return nullptr;
  if (plain)
    return std::make_unique<PlainBondTest>(body, parameters.no_fail_region);
  return std::make_unique<ScreenedBondTest>(body, parameters);
}
} // namespace perideal
