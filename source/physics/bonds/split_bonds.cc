#include "physics/bonds/split_bonds.h"

#include "kernels/updates.h"
#include "summation/tile_moments.h"

namespace perideal
{
SplitBonds::SplitBonds(const Body &body, Method method)
    : Operator(body), summation(body, method), toeplitz(summation), surface(summation, toeplitz),
      fracture(summation), direct_(body, summation.complete_lists(), force_kernel(body))
{
  if (body.is_state_based())
    dilatation_ = std::make_unique<DilatationTerm>(summation);
  if (body.heating().exists())
    thermal_.emplace(summation);
}

void SplitBonds::set_bond_forces(const Tile &tile, const double *u, double *f) const
{
  if (summation.is_direct(tile))
    return direct_.apply(tile, u, f, false);
  if (fracture.is_shattered(tile))
    fracture.set_with_stencil(tile, u, f);
  else {
    toeplitz.set(tile, u, f);
    fracture.add(tile, u, f);
  }
  surface.add(tile, u, f);
}

void SplitBonds::prepare(const Vector &u, Forces forces) const
{
  if (dilatation_)
    dilatation_->find_pressures(*this, u, forces);
}

void SplitBonds::apply_to_window(const Tile &tile, const double *u, Forces forces, double *f) const
{
  set_bond_forces(tile, u, f);
  if (dilatation_)
    dilatation_->add(tile, f);
  if (thermal_ && forces == Forces::whole)
    thermal_->add(tile, f);
}

double SplitBonds::strain_energy(const Vector &u) const
{
  // The energy is quadratic in u, so it is that at rest less u times the mean of the forces at 0
  // and u.
  TileSums energy(body().points(), 1);
  const auto subtract_work = [&](const Tile &tile, const TileValues<double> &force) {
    for (int a = 0; a < body().dim(); ++a)
      *energy.of(tile) -= dot_product(tile.size(), on_tile(u, tile, body().dim())[a], force[a]) / 2;
  };
  apply(u, Forces::whole, subtract_work);
  if (thermal_)
    apply(*body().fields().make(body().dim()), Forces::whole,
          [&](const Tile &tile, const TileValues<double> &force) {
            subtract_work(tile, force);
            *energy.of(tile) += thermal_->energy_at_rest(tile) +
                                (dilatation_ ? dilatation_->energy_at_rest(tile) : 0);
          });
  return point_volume(body().grid()) * energy.totals()[0];
}

StrainFit SplitBonds::strain_fit() const
{
  return [moments = std::make_shared<TileMoments>(summation)](const Tile &tile, const double *u) {
    return moments->strains(tile, u);
  };
}
} // namespace perideal
