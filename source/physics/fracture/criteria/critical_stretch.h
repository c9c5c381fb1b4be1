#pragma once

#include "base/text.h"
#include "physics/fracture/criteria/criterion.h"

namespace perideal
{
/// A bond snaps at a critical stretch: the typed one, or that at which the bonds across a plane
/// hold the fracture energy.
class CriticalStretch : public Criterion
{
  bool adopt(BondLaw &law, const Body &body) override
  {
    if (failure_of(law.strength) != Failure::sudden)
      return false;
    const double stiffness = body.materials().stiffness(law.materials[0], law.materials[1]);
    law.onset = law.strength.critical_stretch
                    ? *law.strength.critical_stretch
                    : std::sqrt(2 * (*law.strength.fracture_energy / stiffness) /
                                body.family().crossing_stiffness());
    law.snaps = true;
    return true;
  }

  std::string describe(const BondLaw &law, const Body &body) const override
  {
    const double energy =
        law.stiffness * body.family().crossing_stiffness() * law.onset * law.onset / 2;
    return concat("bonds snap at a critical stretch of ", rounded(law.onset, 4),
                  ": strength about ", rounded(law.bond_modulus * law.onset, 3),
                  ", toughness above ", rounded(law.toughness(energy), 3),
                  " (by 20% at a horizon of 3 spacings)");
  }
};
} // namespace perideal
