#include "physics/dilatation/finite_dilatation.h"

namespace perideal
{
FiniteDilatation::FiniteDilatation(const Summation &summation, Failure failure,
                                   Eigenstrain &eigenstrain)
    : DilatationTerm(summation, failure)
{
  eigenstrain.gather = [this](const Tile &tile, double *window) {
    return gather_eigenstrain(tile, window);
  };
}

void FiniteDilatation::sum_dilatations(const Tile &tile, const Operand &u, Forces forces,
                                       double *sums) const
{
  if (forces == Forces::linear)
    return DilatationTerm::sum_dilatations(tile, u, forces, sums);
  const auto work = borrow_workspace();
  double *const window = work->tensor.origin();
  if (const std::optional<double> uniform = uniform_gauge(tile)) {
    summation().sum_finite({FiniteSummand::dilatation, u}, tile, window, *uniform);
    body().points().compact(tile, window, 1, sums, 0);
  } else {
    summation().sum_finite({FiniteSummand::moments, u}, tile, window);
    contract_with_gauges(tile, window, sums);
  }
}

bool FiniteDilatation::gather_eigenstrain(const Tile &tile, double *window) const
{
  const WindowLayout &layout = body().layout();
  const PointSet &points = body().points();
  const std::optional<double> uniform = uniform_gauge(tile);
  const int size = uniform ? 1 : symmetric_size(layout.dim);
  const auto work = borrow_workspace();
  const double *scalars = whole_of(layout, work->pressure.gather(tile, values(*pressures())));
  const auto update = [&](int component, const auto &formula) {
    double *const first = whole_of(layout, window + component * layout.component);
    std::transform(first, first + layout.component, scalars, first, formula);
  };

  if (uniform)
    update(0, [gauge = *uniform](double, double pressure) { return -2 * pressure * gauge; });
  else {
    points.gather(tile, values(*gauges()), size, 0, window);
    for (int c = 0; c < size; ++c)
      update(c, [](double gauge, double pressure) { return -2 * pressure * gauge; });
  }
  if (body().free_strain().exists()) {
    scalars = whole_of(layout, work->pressure.gather(tile, body().free_strain().field()));
    for (int a = 0; a < (uniform ? 1 : layout.dim); ++a)
      update(symmetric_index(a, a), std::plus<>());
  }
  return !uniform;
}

void FiniteDilatation::apply(const Tile &tile, const Operand &u, Forces forces, double *f) const
{
  if (forces == Forces::linear)
    DilatationTerm::apply(tile, u, forces, f);
  else
    add_softened_forces(tile, u.exact, forces, f);
}
} // namespace perideal
