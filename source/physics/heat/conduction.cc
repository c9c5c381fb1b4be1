#include "physics/heat/conduction.h"

namespace perideal
{
namespace
{
std::vector<double> conductivities_of(const Body &body)
{
  std::vector<double> all;
  for (const Material &material : body.materials().given())
    all.push_back(*material.conductivity);
  return all;
}
} // namespace

Conduction::Conduction(const Body &body, const std::optional<Method> &method)
    : body_(body), weights_(body), factors_(body, conductivities_of(body)),
      tiles_(body.points().tiles().size()), damage_(body), neighbourhoods_(body),
      workspaces_([&body] {
        return std::make_unique<Workspace>(
            Workspace{GatheredWindow(body.points(), 1), Window(body.layout(), 1)});
      })
{
  const SurfaceCorrection correction = body.model().surface_correction;
  if (correction == SurfaceCorrection::folded || correction == SurfaceCorrection::energy)
    reflect_lost_bonds(body, weights_, factors_);
  if (!method)
    return;
  MomentKernel kernel =
      scalar_kernel(body.family().bonds(), [&](const Bond &bond) { return weights_(bond.offset); });
  kernel.has_special_stencil = true;
  sum_.emplace(summation_.emplace(body, *method, false, false, &factors_), kernel);
}

void Conduction::refresh()
{
  if (!summation_)
    return;
  body_.points().for_each_tile([&](const Tile &tile) {
    TileState &state = tiles_[tile.index];
    if (damage_.take_change(tile) || state.sums.empty())
      sum_conductances(tile, state);
    state.softened.clear();
    for_each_softened_point(body_.softened().of(tile), [&](auto bond, auto end) {
      const Cell cell = tile.cell_of(bond->point);
      const auto p = static_cast<std::uint32_t>(tile.offset(1, 0) + bond->point);
      for (; bond != end; ++bond)
        state.softened.push_back(
            {p, bond->far,
             bond->share * weights_(body_.family().bonds()[bond->bond].offset) *
                 factors_.of(tile, cell, bond->bond, p, bond->far)});
    });
  });
}

void Conduction::sum_conductances(const Tile &tile, TileState &state) const
{
  if (summation_->is_uniform(tile)) {
    double sum = 0;
    for (const Bond &bond : body_.family().bonds())
      sum += weights_(bond.offset);
    state.sums = {*summation_->separable_factors().constant(tile) * sum};
    return;
  }
  const Window mask(body_.layout(), 1);
  const auto work = workspaces_.borrow();
  body_.points().gather_mask(tile, mask.origin());
  sum_->apply(tile, mask.origin(), work->sums.origin());
  state.sums.resize(tile.size());
  body_.points().compact(tile, work->sums.origin(), 1, state.sums.data(), 0);
}

template <typename Action>
void Conduction::for_each_conductance(const Tile &tile, const Action &action) const
{
  tile.for_each_point([&](const Cell &cell, std::uint32_t) {
    neighbourhoods_.of(tile).for_each_holding_bond(cell, [&](const Neighbour &other) {
      action(other.p, other.q,
             other.share * weights_(other.bond.offset) *
                 factors_.of(tile, cell, other.index, other.p, other.q));
    });
  });
}

void Conduction::apply(const Vector &temperature, double *result,
                       const std::function<void(const Tile &)> &then) const
{
  if (!summation_)
    return apply_bond_by_bond(temperature, result, then);
  body_.fields().sweep(temperature, [&](const Tile &tile) {
    apply_quickly(tile, values(temperature), result);
    then(tile);
  });
}

void Conduction::apply_bond_by_bond(const Vector &temperature, double *result,
                                    const std::function<void(const Tile &)> &then) const
{
  const double *const x = values(temperature);
  body_.fields().sweep(temperature, [&](const Tile &tile) {
    std::fill_n(result + tile.offset(1, 0), tile.size(), 0.);
    for_each_conductance(
        tile, [&](std::size_t p, std::size_t q, double g) { result[p] += g * (x[p] - x[q]); });
    then(tile);
  });
}

void Conduction::apply_quickly(const Tile &tile, const double *temperature, double *result) const
{
  const TileState &state = tiles_[tile.index];
  const auto work = workspaces_.borrow();
  const double *const x = work->temperature.gather(tile, temperature);
  double *const sums = work->sums.origin();
  const bool is_uniform = state.sums.size() < tile.size();
  sum_->apply(tile, x, sums);
  tile.for_each_run(tile.box(), [&](const Cell &cell, std::uint32_t first, int length) {
    const std::ptrdiff_t shift = tile.shift_of(body_.layout(), cell);
    subtract_from_products(length, state.sums.data() + (is_uniform ? 0 : first), is_uniform,
                           x + shift, sums + shift, result + tile.offset(1, 0) + first);
  });
  for (const SoftenedConductance &bond : state.softened)
    result[bond.p] += bond.conductance * (temperature[bond.p] - temperature[bond.q]);
}

void Conduction::diagonal(const Tile &tile, double *result) const
{
  const TileState &state = tiles_[tile.index];
  double *const own = result + tile.offset(1, 0);
  if (!summation_) {
    std::fill_n(own, tile.size(), 0.);
    return for_each_conductance(tile,
                                [&](std::size_t p, std::size_t, double g) { result[p] += g; });
  }
  if (state.sums.size() < tile.size())
    std::fill_n(own, tile.size(), state.sums[0]);
  else
    std::copy(state.sums.begin(), state.sums.end(), own);
  for (const SoftenedConductance &bond : state.softened)
    result[bond.p] += bond.conductance;
}
} // namespace perideal
