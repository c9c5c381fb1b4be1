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
    : body_(body), lists_(lists), kernel_(std::move(kernel)), stencils_(lists.size())
{
  if (RowStencil::suits(kernel_, body.dim()))
    for (std::uint32_t number = 0; number < lists.size(); ++number)
      stencils_[number] = stencil_for(kernel_, lists.list(number), lists.patterns());
}

void ListSum::apply(const Tile &tile, const double *x, double *y, bool adds) const
{
  const WindowLayout &layout = body_.layout();
  const RowStencil *run = nullptr;
  std::ptrdiff_t start = 0;
  int length = 0;
  const auto finish_run = [&] {
    if (run != nullptr)
      run->apply(layout, length, x + start, {y + start, 1, adds});
  };
  tile.for_each_segment(layout, [&](std::size_t segment, std::ptrdiff_t shift) {
    const std::optional<RowStencil> &own = stencils_[lists_.number(tile, segment)];
    const RowStencil *const stencil =
        own && body_.removed().of(tile, segment).empty() ? &*own : nullptr;
    if (stencil != run || shift != start + length * segment_length) {
      finish_run();
      run = stencil;
      start = shift;
      length = 0;
    }
    ++length;
    if (stencil == nullptr)
      with_intact_list(body_, lists_, tile, segment, [&](const BondList &list) {
        if (kernel_.inputs == layout.dim && kernel_.outputs == layout.dim)
          sum_bond_forces(layout, *kernel_.family, list, x + shift, {y + shift, 1, adds});
        else
          sum_moments(layout, kernel_, list, x + shift, {y + shift, 1, adds});
      });
  });
  finish_run();
}
} // namespace perideal
