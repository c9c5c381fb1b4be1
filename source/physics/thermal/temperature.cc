#include "physics/thermal/temperature.h"

namespace perideal
{
Heating::Heating(Function temperature_change, const PointSet &points, const Materials &materials)
    : temperature_change_(std::move(temperature_change)), points_(points), materials_(materials),
      // One more, so that it is not empty on a rank without points.
      strain_(temperature_change_.is_zero() ? 0 : points.n_known_points() + 1)
{
}

void Heating::check_at(double t) const
{
  const std::string entry = "Model/Temperature change";
  if (exists())
    points_.communicator().together([&] {
      points_.for_each_known_point([&](const Cell &cell, std::size_t) {
        finite_value(temperature_change_, points_.grid(), cell, t, entry);
      });
    });
}

void Heating::move_to(double t)
{
  if (!exists() || (revision_ > 0 && (t == time_ || !temperature_change_.varies_in_time())))
    return;
  ++revision_;
  time_ = t;
  const bool uniform = !temperature_change_.varies_in_space();
  const double everywhere = uniform ? temperature_change_({}, t) : 0;
  points_.for_each_known_point([&](const Cell &cell, std::size_t point) {
    strain_[point] =
        materials_.constants(materials_.at(point)).thermal_expansion *
        (uniform ? everywhere : temperature_change_(centre_of(points_.grid(), cell), t));
  });
}
} // namespace perideal
