#pragma once

#include "engine/term.h"

namespace perideal
{
/// The degree of the forces of bonds that take their free strain into account.
inline Degree degree_of_bonds(const Body &body)
{
  if (body.has_finite_kinematics())
    return Degree::nonlinear;
  return body.free_strain().exists() ? Degree::affine : Degree::linear;
}

/// A term that takes part in mixed precision. Neither its forces nor the energy of the whole body
/// may change when the body is shifted, since it gets the displacements relative to the centre of
/// the tile. Any other term gets the displacements themselves, which costs a second gather.
class MixedTerm : public Term
{
public:
  /// Does what apply() does, and may sum in single precision if `u` comes rounded.
  virtual void apply_to(const Tile &tile, const Operand &u, Forces forces, double *f) const = 0;

  void apply(const Tile &tile, const double *u, Forces forces, double *f) const final
  {
    apply_to(tile, u, forces, f);
  }
};
} // namespace perideal
