#pragma once

#include "grid/fields.h"

namespace perideal
{
/// Points of the body whose displacement, and perhaps temperature, is reported.
class Probes
{
public:
  /// Puts a probe on the point nearest to each position. Throws an InputError if a position lies
  /// outside the body.
  Probes(const PointSet &points, const std::vector<Position> &positions);

  /// The names of the probes' columns in a table: probe1_ux, probe1_uy, and so on.
  std::vector<std::string> column_names() const;

  /// The values of a field, probe by probe. For a displacement that is the order of column_names().
  /// All ranks must call it.
  std::vector<double> read(const Vector &field, int components) const;

private:
  const PointSet &points_;
  std::vector<Cell> cells_;
};
} // namespace perideal
