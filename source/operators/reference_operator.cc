#include "operators/reference_operator.h"

#include "model/neighbourhood.h"

namespace perideal
{
void ReferenceOperator::apply_to_window(const Tile &tile, const double *u, double *f) const
{
  const WindowLayout &layout = body().layout();
  const Neighbourhood neighbourhood(body(), tile);
  tile.for_each_point([&](const Cell &cell, std::uint32_t) {
    const std::ptrdiff_t p = layout.shift(cell - tile.box().lower);
    Position force{};
    neighbourhood.for_each_intact_bond(cell, [&](const Bond &bond) {
      const Position n = (1 / bond.length) * bond.xi;
      const double extension =
          dot(n, vector_at(layout, u + p + bond.shift) - vector_at(layout, u + p));
      force = force + (bond.stiffness * extension) * n;
    });
    for (int a = 0; a < layout.dim; ++a)
      f[p + a * layout.component] = force[a];
  });
}
} // namespace perideal
