#include "summation/finite_summation.h"

#include "base/require.h"
#include "kernels/complex_rows.h"

namespace perideal
{
FiniteSummation::FiniteSummation(const Summation &summation)
    : summation_(summation),
      kernel_(summation.body().layout(), summation.body().family().bonds(),
              summation.complete_lists().patterns(),
              summation.allows_rounding() ? summation.complete_lists().n_patterns() : 0)
{
  require(summation.method() == Method::stencil, "finite kinematics has lists of all bonds");
}

void FiniteSummation::apply(const FiniteSum &sum, const Tile &tile, double *result,
                            double factor) const
{
  const Body &body = summation_.body();
  const int dim = body.dim();
  if (!summation_.has_lists(tile)) { // it has no bond
    const int outputs = sum.summand == FiniteSummand::force     ? dim
                        : sum.summand == FiniteSummand::moments ? symmetric_size(dim)
                                                                : 1;
    return clear_window(body.layout(), tile, outputs, result);
  }
  const WeightLists &lists = summation_.complete_lists();
  Straining straining = Straining::slight;
  for (const SegmentRun &run : runs_of(body, lists, tile))
    kernel_.apply(sum, intact_list(body, lists, tile, run.first_segment), run.shift, run.length,
                  Target::set(result + run.shift, factor), straining);
}
} // namespace perideal
