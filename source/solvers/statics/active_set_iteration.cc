#include "solvers/statics/active_set_iteration.h"

namespace perideal
{
void ActiveSetIteration::find_candidates()
{
  progress_ = {};
  system_.components.call(&ActiveSet::find_candidates, *u_);
}

void ActiveSetIteration::begin_increment()
{
  progress_ = {};
  system_.components.call(&ActiveSet::stick, system_.loads->size() > 0);
}

void ActiveSetIteration::begin()
{
  constexpr double share_left = 0.03;
  goal_ = exists() ? share_left * search_.residual() : 0;
}

void ActiveSetIteration::update()
{
  bool has_changed = false;
  for (const auto &set : system_.components.all<ActiveSet>())
    has_changed = set->update(*u_, progress_.relaxation) || has_changed;
  goal_ = 0;
  if (!has_changed)
    return;
  search_.restart();
  begin();
  // Friction and pressure may drive each other in a cycle, which smaller moves damp. Or a part may
  // creep to its next rest, which needs large ones. So a search that stalls tries each in turn.
  constexpr std::int64_t patience = 4;
  constexpr double least_relaxation = 0.125;
  if (search_.residual() < 0.8 * progress_.least_residual) {
    progress_.least_residual = search_.residual();
    progress_.idle = 0;
  } else if (++progress_.idle % patience == 0)
    progress_.relaxation = progress_.relaxation > least_relaxation ? progress_.relaxation / 2 : 1;
}

void ActiveSetIteration::add_state(StateTable &table)
{
  if (exists())
    table.numbers["contact_stage_residual"] = &goal_;
}
} // namespace perideal
