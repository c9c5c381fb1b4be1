#include "physics/fracture/plain_bond_test.h"

namespace perideal
{
template <typename Action>
void PlainBondTest::for_each_overload(const Vector &u, const Action &action)
{
  motion_.follow(u);
  const Body &body = measure_.body;
  body.points().for_each_tile([&](const Tile &tile) {
    const Window window(body.layout(), body.dim());
    motion_.gather(u, tile, tile.box().grown(body.layout().reach), window);
    const Neighbourhood neighbourhood(body, tile);
    tile.for_each_point([&](const Cell &cell, std::uint32_t) {
      const double *const here = window.origin() + tile.shift_of(body.layout(), cell);
      neighbourhood.for_each_bond(cell, [&](const Neighbour &neighbour) {
        if (!neighbour.is_removed)
          action(tile, cell, neighbour,
                 measure_.overload(neighbour.bond, neighbour.p, neighbour.q,
                                   difference_along(body.layout(), neighbour.bond, here)));
      });
    });
  });
}

double PlainBondTest::highest_overload(const Vector &u, double longest)
{
  std::vector<double> highest(measure_.body.points().tiles().size() + 1);
  for_each_overload(
      u, [&](const Tile &tile, const Cell &, const Neighbour &neighbour, double overload) {
        if (neighbour.bond.length <= longest)
          highest[tile.index] = std::max(highest[tile.index], overload);
      });
  return measure_.body.communicator().max(*std::max_element(highest.begin(), highest.end()));
}

void PlainBondTest::find_overloaded(const Vector &u, double overload, const Receiver &receive)
{
  for_each_overload(
      u, [&](const Tile &tile, const Cell &cell, const Neighbour &neighbour, double reached) {
        if (reached >= overload)
          receive(tile, cell, neighbour.index);
      });
}
} // namespace perideal
