#include "operators/fracture_part.h"

#include "kernels/bond_sums.h"

namespace perideal
{
void FracturePart::add(const Tile &tile, const double *u, double *f) const
{
  const WindowLayout &layout = body_.layout();
  for (const std::uint32_t segment : body_.removed().segments(tile)) {
    const std::ptrdiff_t shift = layout.shift(tile.first_cell_of(segment) - tile.box().lower);
    subtract_bond_forces(layout, body_.family().bonds(), body_.removed().of(tile, segment),
                         u + shift, f + shift);
  }
}

double FracturePart::cost(const Tile &tile) const
{
  return listed_bond_cost(body_.dim()) * static_cast<double>(body_.removed().n_entries(tile));
}

void FracturePart::set_with_stencil(const Tile &tile, const double *u, double *f) const
{
  const WindowLayout &layout = body_.layout();
  for (std::size_t segment = 0; segment < tile.n_segments(); ++segment) {
    const std::ptrdiff_t shift = layout.shift(tile.first_cell_of(segment) - tile.box().lower);
    sum_other_bond_forces(layout, body_.family().bonds(), body_.removed().of(tile, segment),
                          body_.family().unfitting_total(), u + shift, f + shift);
  }
}

double FracturePart::masked_stencil_cost(const Tile &tile) const
{
  return listed_bond_cost(body_.dim()) *
         static_cast<double>(tile.n_segments() * body_.family().bonds().size());
}
} // namespace perideal
