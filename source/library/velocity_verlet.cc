#include "library/solid_parts.h"
#include "simulation/compatibility.h"
#include "solvers/stepper_access.h"

namespace perideal
{
VelocityVerlet::VelocityVerlet(
    Solid solid) // NOLINT(performance-unnecessary-value-param): as released
{
  const System &system = SolidAccess::system(solid);
  require_densities(system.body->materials().given());
  stepper_ = std::make_unique<Stepper>(system);
}
} // namespace perideal
