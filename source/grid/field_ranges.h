#pragma once

#include "grid/fields.h"

namespace perideal
{
/// The box that holds the values of a vector field.
struct FieldRanges
{
  Position lowest{HUGE_VAL, HUGE_VAL, HUGE_VAL};
  Position highest{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};

  Position spread() const { return highest - lowest; }
};

/// The ranges of a vector field over all ranks, which must all call it.
FieldRanges ranges_of(const PointSet &points, const Vector &field);
} // namespace perideal
