#pragma once

#include "grid/point_set.h"
#include "model/family.h"

#include <perideal/model/parameters.h>

namespace perideal
{
/// Throws an InputError for materials that make no sense in a model.
void check(const std::vector<Material> &materials, const Model &model, int dim);

/// Throws an InputError if a point has no material.
void check_coverage(const Material &material, const PointSet &points);

double shear_modulus(const Material &material, const Model &model, int dim);

/// s0, or infinity for a strength that sets no limit.
double critical_stretch(const Strength &strength, const Family &family);
} // namespace perideal
