#pragma once

#include "physics/feature.h"

namespace perideal
{
/// Contact with friction, of the body with rigid impactors and with itself.
///
///     the body touches     in a dynamic run            in a static run
///     an impactor          impulses/ (Impactors)       tools/ (StaticTools)
///     itself               surfaces/ (BodyContact)     surfaces/ (BodyContact)
///
/// All but the impulses are a PenaltyContact, made of the springs in springs/. tools/ also has the
/// shapes of impactors, and what holds for them in both kinds of run.
const Feature &contact_feature();
} // namespace perideal
