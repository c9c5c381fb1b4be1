#include "engine/system.h"

namespace perideal
{
namespace
{
template <typename Value, typename Function, typename Role, typename... Arguments>
Value highest_of(const Components &components, Value highest, Function Role::*member,
                 const Arguments &...arguments)
{
  for (const auto &component : components.all<Role>())
    highest = std::max(highest, std::invoke(member, *component, arguments...));
  return highest;
}
} // namespace

void System::move_to(double t) const
{
  loads->move_to(t);
  components.call(&Prescribed::move_to, t);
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

bool System::softens() const
{
  return highest_of(components, false, &FailureModel::softens);
}

double System::overload(const Vector &u) const
{
  return highest_of(components, 0., &FailureModel::overload, u);
}

double System::trial(const Vector &u, const TrialLimits &limits) const
{
  return highest_of(components, 0., &History::trial, u, limits);
}

std::int64_t System::revision() const
{
  std::int64_t sum = 0;
  for (const auto &history : components.all<History>())
    sum += history->revision();
  return sum;
}
} // namespace perideal
