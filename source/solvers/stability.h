#pragma once

#include "engine/system.h"
#include "model/masses.h"

namespace perideal
{
/// The longest stable time step, 2/ω_max, of the body as it is. It is too long by about
/// `tolerance`.
double stability_limit(const System &system, double tolerance);

/// The time step to use. Throws an InputError, with the limit, for a wanted one that is unstable.
double choose_time_step(const System &system, const std::optional<double> &wanted);

/// The fictitious masses D of dynamic relaxation, for which its step of 1 is stable.
Masses relaxation_masses(const System &system);
} // namespace perideal
