#include "physics/dilatation/reference_dilatation.h"

#include "engine/force.h"

namespace perideal
{
ReferenceDilatation::ReferenceDilatation(const Body &body)
    : DilatationBase(body), energies_(body.points().tiles().size())
{
  for (int i = 0; i < symmetric_size(body.dim()); ++i)
    pressures_.push_back(body.fields().make(1));
}

void ReferenceDilatation::prepare(const Force &force, const Vector &u, Forces forces)
{
  force.for_each_window(u, [&](const Tile &tile, const double *window) {
    const Neighbourhood neighbourhood(body(), tile);
    energies_[tile.index] = 0;
    tile.for_each_point([&](const Cell &cell, std::uint32_t) {
      const std::size_t p = neighbourhood.point_at(cell);
      const Dilatation dilatation = dilatation_at(neighbourhood, cell);
      double theta = contract(
          dilatation.gauge,
          extension_moments(neighbourhood, cell, window + tile.shift_of(body().layout(), cell)));
      if (forces == Forces::whole)
        theta -= body().dim() * body().free_strain().at(p);
      energies_[tile.index] += dilatation.modulus * theta * theta / 2;
      for (std::size_t i = 0; i < pressures_.size(); ++i)
        values(*pressures_[i])[p] = dilatation.modulus * theta * dilatation.gauge[i];
    });
  });
  for (const Field &component : pressures_)
    Fields::exchange(*component);
}

void ReferenceDilatation::apply(const Tile &tile, const double *, Forces, double *f) const
{
  const WindowLayout &layout = body().layout();
  const Neighbourhood neighbourhood(body(), tile);
  tile.for_each_point([&](const Cell &cell, std::uint32_t) {
    neighbourhood.for_each_intact_bond(cell, [&](const Neighbour &neighbour) {
      double extension = 0;
      for (std::size_t i = 0; i < pressures_.size(); ++i)
        extension += (values(*pressures_[i])[neighbour.p] + values(*pressures_[i])[neighbour.q]) *
                     strain_gauge(neighbour.bond)[i];
      for (int a = 0; a < layout.dim; ++a)
        f[tile.shift_of(layout, cell) + a * layout.component] +=
            neighbour.stiffness() * extension * direction_of(neighbour.bond)[a];
    });
  });
}
} // namespace perideal
