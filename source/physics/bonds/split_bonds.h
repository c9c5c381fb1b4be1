#pragma once

#include "physics/bonds/fracture_part.h"
#include "physics/bonds/surface_part.h"
#include "physics/dilatation/dilatation_term.h"
#include "physics/thermal/thermal_term.h"

namespace perideal
{
/// A = Â + Dᵉ + Dᶠ: the matrix-structure-based fast method (MSBFM) of Liu, Tian, Don and Wang, with
/// the terms that other models add to it.
class SplitBonds : public Operator
{
public:
  SplitBonds(const Body &body, Method method);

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
  std::unique_ptr<DilatationTerm> dilatation_;
  std::optional<ThermalTerm> thermal_;
};
} // namespace perideal
