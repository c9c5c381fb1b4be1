#pragma once

#include "model/materials.h"

namespace perideal
{
/// The thermal strain αΔT of the known points. It is zero until the first move_to().
class Heating
{
public:
  Heating(Function temperature_change, const PointSet &points, const Materials &materials);

  bool exists() const { return !strain_.empty(); }

  /// Throws an InputError if the temperature is not finite at a time.
  void check_at(double t) const;

  void move_to(double t);

  double strain(std::size_t point) const { return exists() ? strain_[point] : 0; }
  /// Null unless it exists.
  const double *field() const { return exists() ? strain_.data() : nullptr; }

  /// Counts the changes.
  std::int64_t revision() const { return revision_; }

private:
  Function temperature_change_;
  const PointSet &points_;
  const Materials &materials_;
  std::vector<double> strain_;
  double time_ = 0;
  std::int64_t revision_ = 0;
};
} // namespace perideal
