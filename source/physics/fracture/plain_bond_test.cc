#include "physics/fracture/plain_bond_test.h"

#include "model/neighbourhood.h"

namespace perideal
{
namespace
{
/// Calls `action(bond, s/s0)` for the intact bonds of a point, with NaN if an end must not fail.
template <typename Action>
void for_each_overload(const Body &body, const Neighbourhood &neighbourhood, const Cell &cell,
                       const double *u, const Action &action)
{
  neighbourhood.for_each_intact_bond(cell, [&](const Neighbour &neighbour) {
    action(neighbour.bond, body.overload(neighbour.bond, neighbour.p, neighbour.q,
                                         difference_along(body.layout(), neighbour.bond, u)));
  });
}
} // namespace

template <typename Action>
void PlainBondTest::for_each_point(const Vector &u, const Action &action)
{
  motion_.follow(u);
  const PointSet &points = body().points();
  points.for_each_tile([&](const Tile &tile) {
    const Window window(points.layout(), points.dim());
    motion_.gather(tile, tile.box(), window);
    const Neighbourhood neighbourhood(body(), tile);
    tile.for_each_point([&](const Cell &cell, std::uint32_t) {
      action(tile, neighbourhood, cell, window.origin() + tile.shift_of(points.layout(), cell));
    });
  });
}

double PlainBondTest::highest_overload(const Vector &u, double longest)
{
  std::vector<double> highest(body().points().tiles().size() + 1);
  for_each_point(
      u, [&](const Tile &tile, const Neighbourhood &bonds, const Cell &cell, const double *at) {
        for_each_overload(body(), bonds, cell, at, [&](const Bond &bond, double overload) {
          if (bond.length <= longest)
            highest[tile.index] = std::max(highest[tile.index], overload);
        });
      });
  return body().communicator().max(*std::max_element(highest.begin(), highest.end()));
}

void PlainBondTest::find_failing_bonds(const Vector &u, double overload, const Remover &remove)
{
  const Bond *const family = body().family().bonds().data();
  for_each_point(
      u, [&](const Tile &tile, const Neighbourhood &bonds, const Cell &cell, const double *at) {
        RemovedBonds::List failing;
        for_each_overload(body(), bonds, cell, at, [&](const Bond &bond, double reached) {
          if (reached >= overload)
            failing.push_back(
                {static_cast<std::uint32_t>(&bond - family), lane_bit(tile.lane_of(cell)), 0});
        });
        const std::size_t segment = tile.segment_of(cell);
        if (!failing.empty())
          remove(tile, segment, failing, at - tile.lane_of(cell));
      });
}
} // namespace perideal
