#include "physics/thermal/temperature.h"

namespace perideal
{
Temperature::Temperature(Function change, Body &body, double start)
    : change_(std::move(change)), body_(body)
{
  const std::string entry = "Model/Temperature change";
  body.free_strain().allocate(body.points().n_known_points());
  body.communicator().together([&] {
    body.points().for_each_known_point([&](const Cell &cell, std::size_t) {
      finite_value(change_, body.grid(), cell, start, entry);
    });
  });
}

void Temperature::move_to(double t)
{
  if (time_ && (t == *time_ || !change_.varies_in_time()))
    return;
  time_ = t;
  const Materials &materials = body_.materials();
  const bool uniform = !change_.varies_in_space();
  const double everywhere = uniform ? change_({}, t) : 0;
  double *const strain = body_.free_strain().change();
  body_.points().for_each_known_point([&](const Cell &cell, std::size_t point) {
    strain[point] = materials.constants(materials.at(point)).thermal_expansion *
                    (uniform ? everywhere : change_(centre_of(body_.grid(), cell), t));
  });
}
} // namespace perideal
