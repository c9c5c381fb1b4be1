#pragma once

#include "physics/stress/strain_meter.h"

namespace perideal
{
/// The stress and the strain energy density of a point, from the strain that best fits its bonds
/// and the elastic constants that its material has far from any surface. They are for pictures and
/// reports, and are kept in single precision.
struct PointStress
{
  /// The components by symmetric_index() in 3D. In 2D, zz is that of plane strain.
  std::array<float, 6> stress;
  float energy_density;

  double von_mises() const;
  /// The largest principal stress. In 2D it is the larger of the two in the plane.
  double principal(int dim) const;
};

/// A component that knows the stress of points that do not follow Hooke's law.
class StressSource
{
public:
  virtual ~StressSource() = default;

  /// Sets the stresses of those points of a tile, given the fitted strains of all. Threads may call
  /// it at once, for different tiles.
  virtual void replace_stresses(const Tile &tile, const std::vector<Mandel> &strains,
                                std::vector<PointStress> &stresses) const = 0;
};

/// The PointStress of all points that a rank owns. Each is given by its place in a scalar field.
class Stresses
{
public:
  /// All ranks must call it.
  Stresses(const System &system, const Vector &u);

  double stress(std::size_t point, int a, int b) const
  {
    return all_[point].stress[symmetric_index(a, b)];
  }
  double von_mises(std::size_t point) const { return all_[point].von_mises(); }
  double energy_density(std::size_t point) const { return all_[point].energy_density; }

private:
  std::vector<PointStress> all_;
};

/// Puts the material and the stresses among the results.
class StressFields : public Reporter
{
public:
  explicit StressFields(const System &system)
      : system_{system.body, system.summation}, source_(system.find<StressSource>())
  {
  }

  void add_fields(std::vector<NamedField> &fields, const Vector &u) const override;

private:
  /// It has no components, since they would keep each other alive.
  System system_;
  /// Null if all points follow Hooke's law.
  const StressSource *source_;
  /// It is made when a stress is first written.
  mutable std::optional<StrainMeter> meter_;
};
} // namespace perideal
