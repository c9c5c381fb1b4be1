#include <perideal/library/solid_of_run.h>

#include "library/solid_parts.h"
#include "simulation/run_access.h"

namespace perideal
{
Solid solid_of(const Run &run)
{
  return SolidAccess::view(RunAccess::system(run));
}
} // namespace perideal
