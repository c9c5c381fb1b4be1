#pragma once

#include "operators/split_operator.h"
#include "solvers/system.h"

#include <perideal/simulation/solid.h>

namespace perideal
{
struct Solid::Parts
{
  System system;
  /// Made on demand, if the system's own operator has no parts, or skips them on some tiles.
  std::unique_ptr<SplitOperator> spare_split;

  const SplitOperator &split();
};
} // namespace perideal
