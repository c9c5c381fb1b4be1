#pragma once

#include "solvers/system.h"

namespace perideal
{
/// The longest stable time step, 2/ω_max, by Lanczos's method on the free components. It is a
/// little too long, by about `tolerance`.
double stability_limit(const System &system, double tolerance);

/// The time step to use. Throws an InputError, with the limit, for a wanted one that is unstable.
double choose_time_step(const System &system, const std::optional<double> &wanted);
} // namespace perideal
