#pragma once

#include "engine/system.h"
#include "model/point_stress.h"
#include "physics/stress/strain_meter.h"

namespace perideal
{
/// The PointStress of all points that a rank owns, by their places in a scalar field. All ranks
/// must call it.
std::vector<PointStress> point_stresses(const System &system, const Vector &u);

/// Puts the material and the stresses among the results.
class StressFields : public Reporter
{
public:
  explicit StressFields(const System &system)
      : body_(system.body), summation_(system.summation), source_(system.find<StressSource>())
  {
  }

  void add_fields(std::vector<NamedField> &fields, const Vector &u) const override;

private:
  std::shared_ptr<const Body> body_;
  std::shared_ptr<const Summation> summation_;
  /// Null if all points follow Hooke's law.
  const StressSource *source_;
  /// It is made when a stress is first written.
  mutable std::optional<StrainMeter> meter_;
};
} // namespace perideal
