#include "physics/bonds/fracture_part.h"

#include "kernels/bond_sums.h"

namespace perideal
{
FracturePart::FracturePart(const Summation &summation)
    : summation_(summation), body_(summation.body())
{
}

void FracturePart::add(const Tile &tile, const double *u, double *f) const
{
  if (body_.removed().n_entries(tile) == 0)
    return;
  const WindowLayout &layout = body_.layout();
  const auto sum_removed = [&](const Operand &, const double *far_factors, const Target &sum) {
    if (!sum.adds)
      clear_window(layout, tile, layout.dim, sum.cell);
    summation_.for_each_removed(tile, [&](std::ptrdiff_t shift, const RemovedBonds::List &removed) {
      sum_bond_forces(
          layout, body_.family().bonds(),
          BondList::of_lanes(removed, far_factors != nullptr ? far_factors + shift : nullptr),
          u + shift, Target::add(sum.cell + shift, sum.factor));
    });
  };
  summation_.separable_factors().combine(tile, 0, u, layout.dim, Target::add(f, -1), sum_removed);
}

void FracturePart::set_with_stencil(const Tile &tile, const double *u, double *f) const
{
  const Family &family = body_.family();
  tile.for_each_segment(body_.layout(), [&](std::size_t segment, std::ptrdiff_t shift) {
    sum_intact_bond_forces(body_.layout(), family.bonds(),
                           body_.removed().intact_lanes(tile, segment), family.unfitting_total(),
                           u + shift,
                           Target::set(f + shift, *summation_.separable_factors().constant(tile)));
  });
}
} // namespace perideal
