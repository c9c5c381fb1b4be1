#pragma once

#include "operators/dilatation_part.h"
#include "operators/fracture_part.h"
#include "operators/surface_part.h"
#include "operators/thermal_part.h"

namespace perideal
{
/// A = Â + Dᵉ + Dᶠ: the matrix-structure-based fast method (MSBFM) of Liu, Tian, Don and Wang, with
/// the terms that other models add to it.
class SplitOperator : public Operator
{
public:
  SplitOperator(const Body &body, Method method);

  double strain_energy(const Vector &u) const override;
  StrainFit strain_fit() const override;

  const Summation summation;
  const ToeplitzPart toeplitz;
  const SurfacePart surface;
  const FracturePart fracture;

private:
  void prepare(const Vector &u, Forces forces) const override;
  void apply_to_window(const Tile &tile, const double *u, Forces forces, double *f) const override;

  void set_bond_forces(const Tile &tile, const double *u, double *f) const;

  ListSum direct_;
  std::unique_ptr<DilatationPart> dilatation_;
  std::optional<ThermalPart> thermal_;
};
} // namespace perideal
