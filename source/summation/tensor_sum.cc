#include "summation/tensor_sum.h"

#include "model/strain_fit.h"

namespace perideal
{
TensorSum::TensorSum(const Summation &summation, std::unique_ptr<PreparedSum> sum)
    : summation_(summation), sum_(std::move(sum)), stencils_(summation.complete_lists().size())
{
  const Body &body = summation.body();
  const WeightLists &lists = summation.complete_lists();
  for (std::uint32_t number = 0; number < lists.size(); ++number)
    if (const auto weights = common_weights(lists.list(number), lists.patterns()))
      stencils_[number].emplace(body.layout(), sum_->kernel(), *weights);
  for (const Tile &tile : body.points().tiles())
    intact_runs_.push_back(summation.has_lists(tile) ? runs_of(body, lists, tile)
                                                     : std::vector<SegmentRun>());
}

void TensorSum::apply(const Tile &tile, const double *x, double *y) const
{
  if (!summation_.has_lists(tile))
    return summation_.apply(*sum_, tile, x, y);
  const Body &body = summation_.body();
  const WeightLists &lists = summation_.complete_lists();
  const auto sum_on = [&](const SegmentRun &run) {
    const std::optional<TensorStencil> &stencil = stencils_[lists.number(tile, run.first_segment)];
    if (stencil && body.removed().of(tile, run.first_segment).empty())
      return stencil->apply(run.length, x + run.shift, Target::set(y + run.shift));
    const BondList list = intact_list(body, lists, tile, run.first_segment);
    for (std::ptrdiff_t i = 0, shift = run.shift; i < run.length; ++i, shift += segment_length)
      sum_moments(body.layout(), sum_->kernel(), list, x + shift, Target::set(y + shift));
  };
  if (body.removed().n_entries(tile) == 0)
    std::for_each(intact_runs_[tile.index].begin(), intact_runs_[tile.index].end(), sum_on);
  else
    for (const SegmentRun &run : runs_of(body, lists, tile))
      sum_on(run);
}

std::unique_ptr<PreparedSum> prepare_pull_sum(const Summation &summation)
{
  const int dim = summation.body().dim();
  return summation.prepare(symmetric_size(dim), dim, true, [&](const Bond &bond, double *row) {
    std::copy_n(strain_gauge(bond).begin(), symmetric_size(dim), row);
    std::copy_n((bond.stiffness * direction_of(bond)).begin(), dim, row + symmetric_size(dim));
  });
}
} // namespace perideal
