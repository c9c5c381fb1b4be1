#include "solvers/damping.h"

namespace perideal
{
double Damping::slow(const Tile &tile, const TileValues<double> &v, double duration) const
{
  if (system_.damping == 0)
    return 0;
  // The held components are set aside, so that the others can be scaled as whole arrays.
  thread_local std::vector<std::pair<double *, double>> held_speeds;
  held_speeds.clear();
  system_.constraints->for_each(tile, [&](const Constraints::Held &held) {
    double &speed = v[held.component][held.point];
    held_speeds.emplace_back(&speed, std::exchange(speed, 0));
  });
  const double exponent = -system_.damping * duration;
  const double factor = std::exp(exponent);
  double twice_energy = 0;
  for (int a = 0; a < system_.body->dim(); ++a) {
    twice_energy += masses_.inner_product(tile, v[a], v[a]);
    std::transform(v[a], v[a] + tile.size(), v[a], [&](double speed) { return factor * speed; });
  }
  for (const auto &[place, speed] : held_speeds)
    *place = speed;
  return -std::expm1(2 * exponent) * point_volume(system_.body->grid()) / 2 * twice_energy;
}
} // namespace perideal
