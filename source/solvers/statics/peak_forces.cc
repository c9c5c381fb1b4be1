#include "solvers/statics/peak_forces.h"

#include "base/text.h"
#include "kernels/updates.h"

namespace perideal
{
std::vector<Position> outer_forces(const System &system, const Vector &u)
{
  const PointSet &points = system.body->points();
  TileSums reactions(points, 3 * system.constraints->size());
  if (system.constraints->size() > 0)
    system.force->apply(u, Forces::whole, [&](const Tile &tile, const TileValues<double> &force) {
      system.loads->add_to(tile, force);
      system.constraints->for_each(
          tile, [&, volume = point_volume(points.grid())](const Constraints::Held &held) {
            reactions.of(tile)[3 * held.constraint + held.component] -=
                volume * force[held.component][held.point];
          });
    });
  std::vector<Position> forces = reactions.vector_totals();
  for (const Position &total : system.loads->totals())
    forces.push_back(total);
  return forces;
}

PeakForces::PeakForces(const System &system)
    : system_(system), peaks_(system.constraints->size() + system.loads->size())
{
}

void PeakForces::begin_load_step(const Vector &u, const Vector &last_u)
{
  const Body &body = *system_.body;
  const std::vector<double> sums = body.points().sum(3, [&](const Tile &tile, double *sum) {
    for (int a = 0; a < body.dim(); ++a) {
      const double *const now = on_tile(u, tile, body.dim())[a];
      const double *const last = on_tile(last_u, tile, body.dim())[a];
      sum[0] += dot_product(tile.size(), now, last);
      sum[1] += dot_product(tile.size(), now, now);
      sum[2] += dot_product(tile.size(), last, last);
    }
  });
  const bool parallel = sums[0] >= (1 - 1e-6) * std::sqrt(sums[1]) * std::sqrt(sums[2]);
  is_proportional_ = parallel && system_.force->degree() != Degree::nonlinear ? 1 : 0;
}

void PeakForces::observe(const Vector &u, double overload)
{
  if (overload >= 1 && is_proportional_ == 0)
    return;
  const std::vector<Position> forces = outer_forces(system_, u);
  for (std::size_t i = 0; i < forces.size(); ++i)
    if (const Position force = (1 / std::max(1., overload)) * forces[i];
        norm(force) > norm(peaks_[i]))
      peaks_[i] = force;
}

std::vector<std::pair<std::string, Position>> PeakForces::all() const
{
  const std::size_t constraints = system_.constraints->size();
  std::vector<std::pair<std::string, Position>> named;
  for (std::size_t i = 0; i < peaks_.size(); ++i)
    named.emplace_back(i < constraints ? "Constraints/" + system_.constraints->name(i)
                                       : "Loads/" + system_.loads->name(i - constraints),
                       peaks_[i]);
  return named;
}

void PeakForces::add_state(StateTable &table)
{
  table.counts["is_proportional"] = &is_proportional_;
  for (std::size_t i = 0; i < peaks_.size(); ++i)
    for (int a = 0; a < 3; ++a)
      table.numbers[concat("peak_", i, "_f", "xyz"[a])] = &peaks_[i][a];
}
} // namespace perideal
