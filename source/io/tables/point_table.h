#pragma once

#include "grid/named_field.h"
#include "io/files.h"

namespace perideal
{
/// Writes a CSV file with a row for each point: its position and the fields, to 17 digits.
void write_point_table(const Path &path, const PointSet &points,
                       const std::vector<NamedField> &fields);
} // namespace perideal
