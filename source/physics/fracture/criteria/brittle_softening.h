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

  /// Per area, A |ξ·N| bonds of the offset ξ cross a crack. With an energy in proportion to the
  /// cosine their sum is quadratic in N, and so the same for all directions on a cubic lattice.
  SofteningRange across_crack(const BondLaw &law, const Body &body, const Bond &, std::size_t,
                              std::size_t, double cosine) const override
  {
    constexpr double least_cosine = 0.1;
    // The mean of the cosine over that of its square.
    const double scale = body.dim() == 2 ? 4 / pi : 1.5;
    const double factor = std::sqrt(scale * std::max(cosine, least_cosine));
    return {factor * law.onset, factor * law.width};
  }

  std::string describe(const BondLaw &law, const Body &) const override
  {
    return concat("brittle, toughness ", rounded(law.toughness(*law.strength.fracture_energy), 4),
                  ", strength about ", rounded(law.bond_modulus * law.onset, 3), " on this grid");
  }
};
} // namespace perideal
