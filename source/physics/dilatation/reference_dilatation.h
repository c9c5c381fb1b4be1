#pragma once

#include "physics/dilatation/dilatation.h"

namespace perideal
{
/// The forces of the dilatation as they are defined, bond by bond. DilatationTerm is tested against
/// them.
class ReferenceDilatation : public DilatationBase
{
public:
  explicit ReferenceDilatation(const Body &body);

  void prepare(const Force &force, const Vector &u, Forces forces) override;
  void apply(const Tile &tile, const double *u, Forces forces, double *f) const override;
  double energy(const Tile &tile, const double *) const override { return energies_[tile.index]; }

private:
  /// The components of the tensor βθ a, each a scalar field.
  std::vector<Field> pressures_;
  std::vector<double> energies_;
};
} // namespace perideal
