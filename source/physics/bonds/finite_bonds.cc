#include "physics/bonds/finite_bonds.h"

#include "kernels/complex_rows.h"

#include <numeric>

namespace perideal
{
FiniteBonds::FiniteBonds(const Summation &summation)
    : BondTerm(summation.body()), finite_(summation),
      linear_(body(), summation.complete_lists(), force_kernel(body())), summation_(summation),
      windows_([this] {
        return std::make_unique<Window>(body().layout(),
                                        slack_strain_ ? symmetric_size(body().dim()) : 2);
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

void FiniteBonds::apply(const Tile &tile, const double *u, Forces forces, double *f) const
{
  if (!summation_.is_direct(tile)) // it has no bond
    return clear_window(body().layout(), tile, body().dim(), f);
  if (forces == Forces::linear)
    return linear_.apply(tile, u, f, false);
  const auto strain = windows_.borrow();
  if (slack_strain_) {
    const bool is_tensor = slack_strain_(tile, strain->origin());
    finite_.apply({FiniteSummand::force, u, strain->origin(), is_tensor}, tile, f);
  } else
    finite_.apply({FiniteSummand::force, u, gather_free_strain(tile, *strain)}, tile, f);
}

double FiniteBonds::energy(const Tile &tile, const double *u) const
{
  const WindowLayout &layout = body().layout();
  const auto window = windows_.borrow();
  double *const squares = window->origin() + layout.component;
  finite_.apply({FiniteSummand::energy, u, gather_free_strain(tile, *window)}, tile, squares);
  double sum = 0;
  tile.for_each_run(tile.box(), [&](const Cell &cell, std::uint32_t, int length) {
    const double *const first = squares + tile.shift_of(layout, cell);
    sum += std::reduce(first, first + length);
  });
  return sum / 4; // each end holds half of ½κe²
}
} // namespace perideal
