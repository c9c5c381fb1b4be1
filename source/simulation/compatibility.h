#pragma once

#include "physics/feature.h"

// All that cannot work together is refused here, by name, from the Traits that the features
// declare.

namespace perideal
{
/// Throws an InputError for features that cannot work with each other, or with the operator.
void check_compatibility(const Problem &problem);
/// Throws an InputError for what the problem's solver lacks, cannot do, or would ignore.
void check_fits_solver(const Problem &problem);
/// Throws an InputError if a material has no density.
void require_densities(const std::vector<Material> &materials);
} // namespace perideal
