#include "physics/fracture/criteria/brittle_softening.h"
#include "physics/fracture/criteria/cohesive_zone.h"
#include "physics/fracture/criteria/critical_stretch.h"

namespace perideal
{
Criteria all_criteria()
{
  Criteria all;
  all.push_back(std::make_unique<CriticalStretch>());
  all.push_back(std::make_unique<CohesiveZone>());
  all.push_back(std::make_unique<BrittleSoftening>());
  return all;
}
} // namespace perideal
