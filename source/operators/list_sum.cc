#include "operators/list_sum.h"

#include "kernels/bond_sums.h"

namespace perideal
{
namespace
{
std::optional<RowStencil> stencil_for(const MomentKernel &kernel, const WeightLists::List &list,
                                      const LaneValues *patterns)
{
  std::vector<std::pair<std::uint32_t, double>> weights;
  for (const WeightedBonds &bonds : list) {
    const auto &lanes = patterns[bonds.pattern].value;
    if (std::count(lanes.begin(), lanes.end(), lanes[0]) != segment_length)
      return std::nullopt;
    weights.emplace_back(bonds.bond, lanes[0]);
  }
  return RowStencil(kernel, weights);
}
} // namespace

MomentKernel force_kernel(const Body &body)
{
  return {body.family().bonds(), body.dim(), body.dim(), false,
          [dim = body.dim()](const Bond &bond, double *row) {
            std::copy_n(bond.g.begin(), dim, std::copy_n(bond.g.begin(), dim, row));
          }};
}

ListSum::ListSum(const Body &body, const WeightLists &lists, MomentKernel kernel)
    : body_(body), lists_(lists), kernel_(std::move(kernel)), stencils_(lists.size()),
      intact_stretches_(body.points().tiles().size())
{
  if (!RowStencil::suits(kernel_, body.dim()))
    return;
  for (std::uint32_t number = 0; number < lists.size(); ++number)
    stencils_[number] = stencil_for(kernel_, lists.list(number), lists.patterns());
  for (const Tile &tile : body.points().tiles())
    if (lists.n_entries(tile) > 0 && body.removed().n_entries(tile) == 0) {
      intact_stretches_[tile.index] = stretches_of(tile);
      intact_stretches_[tile.index].shrink_to_fit();
    }
}

std::vector<ListSum::Stretch> ListSum::stretches_of(const Tile &tile) const
{
  std::vector<Stretch> stretches;
  tile.for_each_segment(body_.layout(), [&](std::size_t segment, std::ptrdiff_t shift) {
    const std::optional<RowStencil> &own = stencils_[lists_.number(tile, segment)];
    const RowStencil *const stencil =
        own && body_.removed().of(tile, segment).empty() ? &*own : nullptr;
    if (stencil != nullptr && !stretches.empty() && stretches.back().stencil == stencil &&
        shift == stretches.back().shift + stretches.back().length * segment_length)
      ++stretches.back().length;
    else
      stretches.push_back(
          {stencil, static_cast<std::uint32_t>(shift), static_cast<std::uint32_t>(segment), 1});
  });
  return stretches;
}

void ListSum::apply(const Tile &tile, const double *x, double *y, bool adds) const
{
  const WindowLayout &layout = body_.layout();
  const auto sum_over = [&](const std::vector<Stretch> &stretches) {
    for (const Stretch &stretch : stretches) {
      const Target target{y + stretch.shift, 1, adds};
      if (stretch.stencil != nullptr)
        stretch.stencil->apply(layout, stretch.length, x + stretch.shift, target);
      else
        with_intact_list(body_, lists_, tile, stretch.first_segment, [&](const BondList &list) {
          if (kernel_.inputs == layout.dim && kernel_.outputs == layout.dim)
            sum_bond_forces(layout, *kernel_.family, list, x + stretch.shift, target);
          else
            sum_moments(layout, kernel_, list, x + stretch.shift, target);
        });
    }
  };
  if (!intact_stretches_[tile.index].empty() && body_.removed().n_entries(tile) == 0)
    sum_over(intact_stretches_[tile.index]);
  else
    sum_over(stretches_of(tile));
}
} // namespace perideal
