#pragma once

#include "grid/fields.h"

namespace perideal
{
/// Points of the body whose displacement is reported.
class Probes
{
public:
  /// Each takes the point nearest to a position. Throws an InputError if that is outside the body.
  Probes(const PointSet &points, const std::vector<Position> &positions);

  /// probe1_ux, probe1_uy, …
  std::vector<std::string> column_names() const;

  /// All ranks must call it.
  std::vector<double> read(const Vector &u) const;

private:
  const PointSet &points_;
  std::vector<Cell> cells_;
};
} // namespace perideal
