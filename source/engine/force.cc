#include "engine/force.h"

#include "model/strain_fit.h"

namespace perideal
{
namespace
{
/// Calls `action(neighbour, deformation)` for the intact bonds of a point.
template <typename Action>
void for_each_deformation(const Neighbourhood &neighbourhood, const Cell &cell, const double *u,
                          const Action &action)
{
  const Body &body = neighbourhood.body();
  neighbourhood.for_each_intact_bond(cell, [&](const Neighbour &neighbour) {
    action(neighbour, body.deformation(neighbour.bond, neighbour.p, neighbour.q,
                                       difference_along(body.layout(), neighbour.bond, u)));
  });
}
} // namespace

Operator::Operator(const Body &body)
    : body_(body),
      windows_([&body] { return std::make_unique<Window>(body.layout(), body.dim()); }),
      workspaces_([&layout = body.layout()] {
        return std::make_unique<Workspace>(
            Workspace{Window(layout, layout.dim), AlignedArray(layout.dim * volume(layout.shape))});
      })
{
}

void Operator::for_each_window(
    const Vector &u, const std::function<void(const Tile &, const double *)> &action) const
{
  body_.fields().sweep(u, [&](const Tile &tile) {
    const auto window = windows_.borrow();
    body_.points().gather(tile, values(u), body_.dim(), 0, window->origin());
    action(tile, window->origin());
  });
}

void Operator::apply(const Vector &u, Forces forces, const Sink &sink) const
{
  prepare(u, forces);
  for_each_window(u, [&](const Tile &tile, const double *window) {
    const auto work = workspaces_.borrow();
    apply_to_window(tile, window, forces, work->f.origin());
    body_.points().compact(tile, work->f.origin(), body_.dim(), work->forces.data(), tile.size());
    sink(tile, {work->forces.data(), tile.size()});
  });
}

void Operator::vmult(Vector &f, const Vector &u, Forces forces) const
{
  apply(u, forces, [&](const Tile &tile, const TileValues<double> &force) {
    for (int a = 0; a < body_.dim(); ++a)
      std::copy_n(force[a], tile.size(), values(f) + tile.offset(body_.dim(), a));
  });
}

double Operator::strain_energy(const Vector &u) const
{
  TileSums energy(body_.points(), 1);
  for_each_window(u, [&](const Tile &tile, const double *window) {
    const Neighbourhood neighbourhood(body_, tile);
    tile.for_each_point([&](const Cell &cell, std::uint32_t) {
      const double *const here = window + tile.shift_of(body_.layout(), cell);
      for_each_deformation(neighbourhood, cell, here,
                           [&](const Neighbour &neighbour, const Deformation &deformation) {
                             *energy.of(tile) += neighbour.stiffness() * deformation.extension *
                                                 deformation.extension / 4;
                           });
      if (body_.is_state_based()) {
        const Dilatation dilatation = dilatation_at(neighbourhood, cell);
        const double theta =
            contract(dilatation.gauge, extension_moments(neighbourhood, cell, here)) -
            body_.dim() * body_.heating().strain(neighbourhood.point_at(cell));
        *energy.of(tile) += dilatation.modulus * theta * theta / 2;
      }
    });
  });
  return point_volume(body_.grid()) * energy.totals()[0];
}

StrainFit Operator::strain_fit() const
{
  return [this](const Tile &tile, const double *u) {
    const Neighbourhood neighbourhood(body_, tile);
    std::vector<Mandel> strains;
    tile.for_each_point([&](const Cell &cell, std::uint32_t) {
      strains.push_back(elastic_strain(
          body_, neighbourhood.point_at(cell), moments_at(neighbourhood, cell),
          extension_moments(neighbourhood, cell, u + tile.shift_of(body_.layout(), cell))));
    });
    return strains;
  };
}
} // namespace perideal
