#pragma once

#include "engine/system.h"
#include "model/masses.h"

namespace perideal
{
/// The largest ω² of K u = ω² M u over the free components, by Lanczos's method. It is too small by
/// about twice `tolerance`, and 0 if nothing is free. `scale` must be of its order of magnitude.
///
/// deal.II's own estimate sums in an order that depends on the ranks, and a time step must not.
double largest_eigenvalue(const System &system, const Masses &masses, double scale,
                          double tolerance);
} // namespace perideal
