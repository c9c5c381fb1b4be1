#include "physics/thermal/working_temperature.h"

namespace perideal
{
WorkingTemperature::WorkingTemperature(Function change, Body &body,
                                       std::shared_ptr<const Force> force)
    : Temperature(std::move(change), body, 0), strain_(body.free_strain()),
      force_(std::move(force)), previous_strain_(body.points().n_known_points()),
      midway_(body.fields().make(body.dim()))
{
}

void WorkingTemperature::move_to(double t)
{
  std::copy_n(strain_.field(), previous_strain_.size(), previous_strain_.begin());
  Temperature::move_to(t);
}

void WorkingTemperature::follow(const TimeStep &step)
{
  if (step.length == 0 || !force_->body().communicator().any(!std::equal(
                              previous_strain_.begin(), previous_strain_.end(), strain_.field())))
    return;
  set_midway_displacement(step);
  // A linear term does not know the free strain, so its energy would cancel.
  const double after = force_->strain_energy(*midway_, Degree::affine);
  swap_strains();
  const double before = force_->strain_energy(*midway_, Degree::affine);
  swap_strains();
  work_ += after - before;
}

void WorkingTemperature::set_midway_displacement(const TimeStep &step)
{
  const PointSet &points = force_->body().points();
  const int dim = points.dim();
  points.for_each_tile([&](const Tile &tile) {
    for (int a = 0; a < dim; ++a) {
      const double *const u = on_tile(step.u, tile, dim)[a];
      std::transform(u, u + tile.size(), on_tile(step.v, tile, dim)[a],
                     on_tile(midway_, tile, dim)[a],
                     [lag = step.length / 2](double end, double v) { return end - lag * v; });
    }
  });
}

void WorkingTemperature::swap_strains()
{
  std::swap_ranges(previous_strain_.begin(), previous_strain_.end(), strain_.change());
}
} // namespace perideal
