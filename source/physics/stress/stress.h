#pragma once

#include "engine/force.h"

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
  Stresses(const Operator &force, const Vector &u);

  /// Of a known point, given by its place in a scalar field. In 2D, zz is that of plane strain.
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
} // namespace perideal
