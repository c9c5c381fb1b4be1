#include "physics/bonds/finite_bonds.h"

#include "kernels/complex_rows.h"

#include <numeric>

namespace perideal
{
FiniteBonds::FiniteBonds(const Summation &summation)
    : BondTerm(summation.body()), linear_(body(), summation.complete_lists(), force_kernel(body())),
      summation_(summation), workspaces_([this] {
        return std::make_unique<Workspace>(Workspace{Window(body().layout(), width()), {}});
      })
{
}

const double *FiniteBonds::gather_free_strain(const Tile &tile, const Window &window) const
{
  if (!body().free_strain().exists())
    return nullptr;
  body().points().gather(tile, body().free_strain().field(), 1, 0, window.origin());
  return window.origin();
}

void FiniteBonds::apply(const Tile &tile, const Operand &u, Forces forces, double *f) const
{
  if (!summation_.has_lists(tile)) // it has no bond
    return clear_window(body().layout(), tile, body().dim(), f);
  if (forces == Forces::linear)
    return linear_.apply(tile, u, Target::set(f));
  const WindowLayout &layout = body().layout();
  const auto work = workspaces_.borrow();
  FiniteSum sum{FiniteSummand::force, u, work->exact.origin()};
  if (eigenstrain.gather)
    sum.is_strain_a_tensor = eigenstrain.gather(tile, work->exact.origin());
  else
    sum.strain = gather_free_strain(tile, work->exact);
  if (u.rounded != nullptr && sum.strain.exact != nullptr) {
    if (!work->rounded)
      work->rounded.emplace(layout, width());
    const int components = sum.is_strain_a_tensor ? symmetric_size(layout.dim) : 1;
    std::copy_n(whole_of(layout, sum.strain.exact), components * layout.component,
                whole_of(layout, work->rounded->origin()));
    sum.strain.rounded = work->rounded->origin();
  }
  summation_.sum_finite(sum, tile, f);
}

double FiniteBonds::energy(const Tile &tile, const double *u) const
{
  const WindowLayout &layout = body().layout();
  const auto work = workspaces_.borrow();
  double *const squares = work->exact.origin() + layout.component;
  FiniteSum energies{FiniteSummand::energy, u, gather_free_strain(tile, work->exact)};
  // One end may hold all of a bond's ½κe², unless the other may be an image. Else each holds half.
  energies.is_one_sided = body().points().mirrors().empty();
  summation_.sum_finite(energies, tile, squares);
  double sum = 0;
  tile.for_each_run(tile.box(), [&](const Cell &cell, std::uint32_t, int length) {
    const double *const first = squares + tile.shift_of(layout, cell);
    sum += std::reduce(first, first + length);
  });
  return sum / (energies.is_one_sided ? 2 : 4);
}
} // namespace perideal
