#include "physics/bonds/split_bonds.h"

namespace perideal
{
SplitBonds::SplitBonds(const Summation &summation)
    : BondTerm(summation.body()), toeplitz(summation), surface(summation, toeplitz),
      fracture(summation), summation_(summation),
      direct_(body(), summation.complete_lists(), force_kernel(body())),
      forces_([this] { return std::make_unique<Window>(body().layout(), body().dim()); })
{
}

void SplitBonds::apply_to(const Tile &tile, const Operand &u, Forces, double *f) const
{
  if (summation_.is_direct(tile))
    return direct_.apply(tile, u, Target::set(f));
  if (fracture.is_shattered(tile))
    fracture.set_with_stencil(tile, u.exact, f);
  else {
    toeplitz.set(tile, u, f);
    fracture.add(tile, u.exact, f);
  }
  surface.add(tile, u.exact, f);
}

double SplitBonds::energy(const Tile &tile, const double *u) const
{
  const auto f = forces_.borrow();
  apply(tile, u, Forces::linear, f->origin());
  return -dot_windows(body().layout(), tile, u, f->origin()) / 2;
}
} // namespace perideal
