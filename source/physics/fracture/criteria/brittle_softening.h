#pragma once

#include "base/text.h"
#include "physics/fracture/criteria/criterion.h"

namespace perideal
{
/// A bond softens linearly from a stretch on that gives the fracture energy, and is broken at twice
/// that.
class BrittleSoftening : public Criterion
{
  bool adopt(BondLaw &law, const Body &body) override
  {
    if (failure_of(law.strength) != Failure::softening)
      return false;
    law.onset = std::sqrt(*law.strength.fracture_energy /
                          (law.stiffness * body.family().mean_crossing_stiffness()));
    law.curve = &curve_of(Softening::linear);
    return true;
  }

  std::optional<FailingBond> at_onset(const BondLaw &law, const Cell &cell,
                                      std::uint32_t bond) const override
  {
    return FailingBond{cell, bond, law.onset, law.onset, law.curve};
  }

  std::string describe(const BondLaw &law, const Body &) const override
  {
    return concat("brittle, toughness ", rounded(law.toughness(*law.strength.fracture_energy), 4),
                  ", strength about ", rounded(law.bond_modulus * law.onset, 3), " on this grid");
  }
};
} // namespace perideal
