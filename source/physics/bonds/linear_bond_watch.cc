#include "physics/bonds/linear_bond_watch.h"

#include "base/text.h"
#include "physics/bonds/rotation.h"

namespace perideal
{
void LinearBondWatch::describe(Remarks &remarks) const
{
  const WeightLists &lists = body_.factors().deviations();
  const Communicator &communicator = body_.communicator();
  std::int64_t entries = 0;
  for (const Tile &tile : body_.points().tiles())
    entries += static_cast<std::int64_t>(lists.n_entries(tile));
  const double cost =
      listed_bond_cost(body_.dim()) * static_cast<double>(communicator.sum(entries));
  const double rest =
      std::min(best_fft_tiling(body_.workload()).cost, best_stencil_tiling(body_.workload()).cost);
  const auto list_bytes = static_cast<double>(communicator.sum(std::llround(lists.bytes())));
  const double field_bytes =
      4. * sizeof(double) * body_.dim() * static_cast<double>(body_.points().n_points());
  const bool dominates_time = cost > 2 * rest;
  if (dominates_time || list_bytes > std::max(field_bytes, 1e8))
    remarks.lines.emplace_back(
        "note", concat("the surface correction will dominate the run's ",
                       dominates_time ? "time" : "memory",
                       ". 'Surface correction = volume' runs at the speed of the FFT."));
}

void LinearBondWatch::inspect(const Vector &u, double t, Remarks &remarks)
{
  if (warnings_ > 0)
    return;
  const double rotation = largest_rotation(body_, u);
  if (!(rotation > angle))
    return;
  ++warnings_;
  remarks.warnings.push_back(
      concat("at t = ", t, " a local rotation has reached ", rounded(rotation, 2),
             " rad. The linear model holds up to about ", rounded(angle, 2),
             " rad here; beyond that it may stretch and break bonds that only turn. See "
             "Model/Kinematics."));
}
} // namespace perideal
