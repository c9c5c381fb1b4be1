#include "simulation/watch.h"

#include "base/text.h"
#include "physics/bonds/rotation.h"

namespace perideal
{
std::optional<std::string> Watch::look()
{
  constexpr std::int64_t interval = 50;
  // In spacings. A long bond averages the stretches of the short ones along it.
  constexpr double telling_length = 3.1;
  if (!solver_.settled() ||
      !(solver_.step() % interval == 0 || solver_.finished() || solver_.convergence()))
    return std::nullopt;

  const Body &body = *system_.body;
  const Vector &u = *solver_.displacement();
  if (const std::optional<double> seen = nearest_to_breaking())
    highest_overload_ = std::max(
        *seen, system_.bond_test->highest_overload(u, telling_length * body.grid().spacing));

  if (warnings_ > 0 || body.has_finite_kinematics())
    return std::nullopt;
  const double rotation = largest_rotation(body, u);
  if (!(rotation > bearable_rotation(body)))
    return std::nullopt;
  ++warnings_;
  return concat("at t = ", solver_.time(), " a local rotation has reached ", rounded(rotation, 2),
                " rad. The linear model holds up to about ", rounded(bearable_rotation(body), 2),
                " rad here; beyond that it may stretch and break bonds that only turn. See "
                "Model/Kinematics.");
}

std::optional<double> Watch::nearest_to_breaking() const
{
  if (!system_.bond_test || system_.body->n_broken_bonds() > 0)
    return std::nullopt;
  return system_.body->communicator().max(
      std::max(highest_overload_, system_.bond_test->highest_overload_seen()));
}

void Watch::add_state(StateTable &table)
{
  table.numbers["highest_overload"] = &highest_overload_;
  table.counts["rotation_warnings"] = &warnings_;
}
} // namespace perideal
