#include "summation/summation.h"

#include "model/bond_count.h"
#include "model/neighbourhood.h"

namespace perideal
{
Summation::Summation(const Body &body, Method method, bool lists_all_tiles)
    : body_(body), method_(method), separable_(body),
      transform_cost_(transform_for(body.workload(), body.layout().shape).cost),
      direct_(body.points().tiles().size()), complete_(body.points(), body.family().bonds().size())
{
  body.points().for_each_tile([&](const Tile &tile) {
    if (method == Method::stencil && (lists_all_tiles || is_cheaper_directly(tile)))
      list_all_bonds(tile);
  });
  complete_.seal();
}

bool Summation::is_interior(const Tile &tile) const
{
  return separable_.constant(tile) && body_.family().fits_into_grid() &&
         body_.factors().deviations().n_entries(tile) == 0 &&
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
  const auto deviations = static_cast<double>(body_.factors().deviations().n_entries(tile));
  if (deviations == 0)
    return false;
  const double bonds =
      static_cast<double>(count_bond_ends(body_.points(), tile, body_.family().bonds())) /
      tile.size();
  // Most segments of a tile with deviations in many of them share a RowStencil.
  constexpr double share_of_list_cost = 0.6;
  return listed_bond_cost(body_.dim()) *
             (share_of_list_cost * bonds * static_cast<double>(tile.n_segments()) - deviations) <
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
        neighbourhood.for_each_bond(tile.first_cell_of(segment) + Cell{lane, 0, 0},
                                    [&](const Neighbour &neighbour) {
                                      weights[neighbour.index].value[lane] = neighbour.factor;
                                    });
      });
    return true;
  });
  direct_[tile.index] = complete_.n_entries(tile) > 0 ? 1 : 0;
}

std::unique_ptr<PreparedSum> Summation::prepare(int inputs, int outputs, bool odd,
                                                const MomentKernel::Formula &formula) const
{
  return std::make_unique<PreparedSum>(
      body_, method_, complete_,
      MomentKernel(body_.family().bonds(), inputs, outputs, odd, formula));
}

void Summation::apply(const PreparedSum &sum, const Tile &tile, const double *x, double *y) const
{
  if (is_direct(tile))
    return sum.direct.apply(tile, x, y, false);
  const WindowLayout &layout = body_.layout();
  const MomentKernel &kernel = sum.kernel();
  separable_.combine(tile, kernel.inputs, x, kernel.outputs, y,
                     [&](const double *scaled, const double *, double *result) {
                       sum.convolution.apply(tile.box().shape(), scaled, result);
                       for_each_removed(
                           tile, [&](std::ptrdiff_t shift, const RemovedBonds::List &removed) {
                             sum_moments(layout, kernel, BondList::of_lanes(removed),
                                         scaled + shift, Target::add(result + shift, -1));
                           });
                     });
  for_each_intact_list(body_, body_.factors().deviations(), tile,
                       [&](std::ptrdiff_t shift, const BondList &list) {
                         if (!list.weighted->empty())
                           sum_moments(layout, kernel, list, x + shift, Target::add(y + shift));
                       });
}
} // namespace perideal
