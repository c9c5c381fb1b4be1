#pragma once

#include "engine/system.h"

namespace perideal
{
/// The stress and the strain energy density of every point, from the strain that best fits its
/// bonds and the elastic constants that its material has far from any surface.
///
/// They are for pictures, and are kept in single precision: in doubles they would be a third of all
/// the memory of a run.
class Stresses
{
public:
  /// All ranks must call it.
  Stresses(const System &system, const Vector &u);

  /// A component of the stress at a known point, which is given by its place in a scalar field. In
  /// 2D, zz is that of plane strain.
  double stress(std::size_t point, int a, int b) const;
  double von_mises(std::size_t point) const;
  double energy_density(std::size_t point) const { return value(point, 0); }

private:
  double value(std::size_t point, int which) const;

  int dim_;
  /// Two floats in the place of each double: the energy density, and the stress by
  /// symmetric_index().
  std::vector<Field> pairs_;
};

/// Puts the material and the Stresses among the results.
class StressFields : public Component
{
public:
  explicit StressFields(const System &system)
      : system_{system.body, system.summation, {}, system.force}
  {
  }

  void add_fields(std::vector<NamedField> &fields, const Vector &u) const override;

private:
  /// It has no components, since they would keep each other alive.
  System system_;
};
} // namespace perideal
