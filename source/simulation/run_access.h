#pragma once

#include "engine/system.h"

#include <perideal/simulation/run.h>

namespace perideal
{
/// Gives the layers above this one the system behind a Run.
struct RunAccess
{
  static const System &system(const Run &run);
};
} // namespace perideal
