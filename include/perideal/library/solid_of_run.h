#pragma once

#include <perideal/library/solid.h>
#include <perideal/simulation/run.h>

namespace perideal
{
/// The body of a run, with its operators. The Solid is a view and no copy: it follows the bonds
/// that the run breaks, and may outlive the run. Its functions that are not const would change the
/// run's bonds or loads, so call those only after the run has ended.
Solid solid_of(const Run &run);
} // namespace perideal
