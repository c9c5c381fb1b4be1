#include "summation/summation.h"

#include "base/require.h"
#include "model/bond_count.h"
#include "model/neighbourhood.h"

namespace perideal
{
Summation::Summation(const Body &body, Method method, bool lists_all_tiles, bool allows_rounding)
    : Summation(body, method, lists_all_tiles, allows_rounding, nullptr)
{
}

Summation::Summation(const Body &body, Method method, const OtherFactors &factors)
    : Summation(body, method, false, false, &factors)
{
}

Summation::Summation(const Body &body, Method method, bool lists_all_tiles, bool allows_rounding,
                     const OtherFactors *other)
    : body_(body), other_(other), method_(method), allows_rounding_(allows_rounding),
      separable_(body, other),
      transform_cost_(transform_for(body.workload(), body.layout().shape).cost),
      direct_(body.points().tiles().size()), complete_(body.points(), body.family().bonds().size())
{
  body.points().for_each_tile([&](const Tile &tile) {
    const bool is_cheaper = method == Method::stencil && is_cheaper_directly(tile);
    if (is_cheaper || (method == Method::stencil && lists_all_tiles))
      list_all_bonds(tile);
    direct_[tile.index] = is_cheaper && has_lists(tile) ? 1 : 0;
  });
  complete_.seal();
}

bool Summation::is_interior(const Tile &tile) const
{
  return separable_.constant(tile) && body_.family().fits_into_grid() &&
         deviations().n_entries(tile) == 0 &&
         body_.points().covers(tile.box().grown(body_.layout().reach));
}

double Summation::convolution_cost(const Tile &tile) const
{
  return method_ == Method::fft ? transform_cost_
                                : stencil_cost(body_.workload(), tile.box().shape());
}

bool Summation::is_cheaper_directly(const Tile &tile) const
{
  // Several products always cost more, and the lists have the volume correction without
  // approximation.
  if (!separable_.constant(tile))
    return true;
  const auto entries = static_cast<double>(deviations().n_entries(tile));
  if (entries == 0)
    return false;
  const double bonds =
      static_cast<double>(count_bond_ends(body_.points(), tile, body_.family().bonds())) /
      tile.size();
  // Most segments of a tile with deviations in many of them share a Stencil.
  constexpr double share_of_list_cost = 0.6;
  return listed_bond_cost(body_.dim()) *
             (share_of_list_cost * bonds * static_cast<double>(tile.n_segments()) - entries) <
         convolution_cost(tile);
}

void Summation::list_all_bonds(const Tile &tile)
{
  const Neighbourhood neighbourhood(body_, tile);
  const bool interior = is_interior(tile);
  complete_.add(tile, [&](std::size_t segment, WeightLists::Dense &weights) {
    if (interior)
      for (LaneValues &lanes : weights)
        for_each_lane(tile.lanes(segment),
                      [&](int lane) { lanes.value[lane] = *separable_.constant(tile); });
    else
      for_each_lane(tile.lanes(segment), [&](int lane) {
        const Cell cell = tile.first_cell_of(segment) + Cell{lane, 0, 0};
        neighbourhood.for_each_bond(cell, [&](const Neighbour &neighbour) {
          weights[neighbour.index].value[lane] =
              other_ != nullptr ? other_->of(tile, cell, neighbour.index, neighbour.p, neighbour.q)
                                : neighbour.factor;
        });
      });
    return true;
  });
}

std::unique_ptr<PreparedSum> Summation::prepare(int inputs, int outputs, bool odd,
                                                const MomentKernel::Formula &formula) const
{
  require(inputs != body_.dim() || outputs != inputs,
          "the only kernel from vectors to vectors is that of the bond forces, as ListSum assumes");
  return std::make_unique<PreparedSum>(
      body_, method_, complete_, deviations(),
      MomentKernel(body_.family().bonds(), inputs, outputs, odd, formula), allows_rounding_);
}

std::unique_ptr<PreparedSum>
Summation::prepare_scalar(const std::function<double(const Bond &)> &w) const
{
  MomentKernel kernel(body_.family().bonds(), 1, 1, false, [&](const Bond &bond, double *row) {
    row[0] = w(bond);
    row[1] = 1;
  });
  kernel.allows_scalar_stencil = true;
  return std::make_unique<PreparedSum>(body_, method_, complete_, deviations(), kernel, false);
}

void Summation::convolve(const PreparedSum &sum, const Tile &tile, const Operand &x,
                         const Target &y) const
{
  sum.convolution.apply(tile.box().shape(), x, y);
  for_each_removed(tile, [&](std::ptrdiff_t shift, const RemovedBonds::List &removed) {
    sum_moments(body_.layout(), sum.kernel(), BondList::of_lanes(removed), x.exact + shift,
                Target::add(y.cell + shift, -y.factor));
  });
}

void Summation::apply(const PreparedSum &sum, const Tile &tile, const Operand &x,
                      const Target &y) const
{
  if (is_direct(tile))
    return sum.direct.apply(tile, x, y);
  const MomentKernel &kernel = sum.kernel();
  separable_.combine(tile, kernel.inputs, x, kernel.outputs, y,
                     [&](const Operand &scaled, const double *, const Target &result) {
                       convolve(sum, tile, scaled, result);
                     });
  sum.deviations.apply(tile, x.exact, Target::add(y.cell, y.factor));
}
} // namespace perideal
