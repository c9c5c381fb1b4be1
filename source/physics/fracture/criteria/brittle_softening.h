#pragma once

#include "base/text.h"
#include "physics/fracture/criteria/criterion.h"
#include "physics/fracture/steering/tune.h"

namespace perideal
{
/// A bond softens linearly between its onset and twice that stretch. The onset is chosen to give
/// the fracture energy.
class BrittleSoftening : public Criterion
{
  bool adopt(BondLaw &law, const Body &body) override
  {
    if (failure_of(law.strength) != Failure::softening)
      return false;
    law.onset =
        std::sqrt(*law.strength.fracture_energy /
                  (law.stiffness * body.family().mean_crossing_stiffness() * (1 + TUNE(w, 1)) / 2));
    law.width = TUNE(w, 1) * law.onset;
    law.curve = &curve_of(Softening::linear);
    return true;
  }

  std::string describe(const BondLaw &law, const Body &) const override
  {
    return concat("brittle, toughness ", rounded(law.toughness(*law.strength.fracture_energy), 4),
                  ", strength about ", rounded(law.bond_modulus * law.onset, 3), " on this grid");
  }
};
} // namespace perideal
