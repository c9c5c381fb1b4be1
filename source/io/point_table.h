#pragma once

#include "io/files.h"
#include "io/named_field.h"

namespace perideal
{
/// Writes a CSV file with a row for each point: its position and the fields, to 17 digits.
void write_point_table(const Path &path, const PointSet &points,
                       const std::vector<NamedField> &fields);
} // namespace perideal
