#include "engine/system.h"

namespace perideal
{
void System::move_to(double t) const
{
  loads->move_to(t);
  tell_components(&Component::move_to, t);
}

Field System::held_displacement(double t) const
{
  Field u = body->fields().make(body->dim());
  constraints->plan_step(0, t);
  body->points().for_each_tile([&](const Tile &tile) {
    constraints->begin_step(tile, on_tile(u, tile, body->dim()));
    constraints->impose(tile, on_tile(u, tile, body->dim()));
  });
  return u;
}

bool System::can_yield() const
{
  return std::any_of(components.begin(), components.end(), std::mem_fn(&Component::can_yield));
}

double System::overload(const Vector &u) const
{
  double highest = 0;
  for (const auto &component : components)
    highest = std::max(highest, component->overload(u));
  return highest;
}
} // namespace perideal
