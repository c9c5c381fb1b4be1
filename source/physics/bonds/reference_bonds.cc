#include "physics/bonds/reference_bonds.h"

#include "model/strain_fit.h"

namespace perideal
{
ReferenceBonds::ReferenceBonds(const Body &body) : Operator(body)
{
  for (int i = 0; body.is_state_based() && i < symmetric_size(body.dim()); ++i)
    pressures_.push_back(body.fields().make(1));
}

void ReferenceBonds::prepare(const Vector &u, Forces forces) const
{
  if (pressures_.empty())
    return;
  for_each_window(u, [&](const Tile &tile, const double *window) {
    const Neighbourhood neighbourhood(body(), tile);
    tile.for_each_point([&](const Cell &cell, std::uint32_t) {
      const std::size_t p = neighbourhood.point_at(cell);
      const Dilatation dilatation = dilatation_at(neighbourhood, cell);
      double theta = contract(
          dilatation.gauge,
          extension_moments(neighbourhood, cell, window + tile.shift_of(body().layout(), cell)));
      if (forces == Forces::whole)
        theta -= body().dim() * body().heating().strain(p);
      for (std::size_t i = 0; i < pressures_.size(); ++i)
        values(*pressures_[i])[p] = dilatation.modulus * theta * dilatation.gauge[i];
    });
  });
  for (const Field &component : pressures_)
    Fields::exchange(*component);
}

void ReferenceBonds::apply_to_window(const Tile &tile, const double *u, Forces forces,
                                     double *f) const
{
  const WindowLayout &layout = body().layout();
  const Neighbourhood neighbourhood(body(), tile);
  tile.for_each_point([&](const Cell &cell, std::uint32_t) {
    const std::ptrdiff_t here = tile.shift_of(layout, cell);
    Position force{};
    neighbourhood.for_each_intact_bond(cell, [&](const Neighbour &neighbour) {
      const Bond &bond = neighbour.bond;
      const Position difference = difference_along(layout, bond, u + here);
      auto [extension, n] =
          forces == Forces::whole
              ? body().deformation(bond, neighbour.p, neighbour.q, difference)
              : Deformation{dot(direction_of(bond), difference), direction_of(bond)};
      for (std::size_t i = 0; i < pressures_.size(); ++i)
        extension += (values(*pressures_[i])[neighbour.p] + values(*pressures_[i])[neighbour.q]) *
                     strain_gauge(bond)[i];
      force = force + (neighbour.stiffness() * extension) * n;
    });
    for (int a = 0; a < layout.dim; ++a)
      f[here + a * layout.component] = force[a];
  });
}
} // namespace perideal
