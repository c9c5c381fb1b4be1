#pragma once

#include "model/body.h"
#include "physics/fracture/motion.h"

#include <limits>

namespace perideal
{
/// For each block, a stretch below which none of its bonds breaks, whatever their materials and
/// temperatures.
class BlockLimits
{
public:
  BlockLimits(const Body &body, const Motion &motion);

  /// Takes in a change of the temperature.
  void refresh();

  /// Below this no bond has the given s/s0. It is infinite if none can break.
  double least_stretch(std::size_t block, double overload = 1) const
  {
    const Limit &limit = limits_[block];
    return std::isfinite(limit.critical_stretch)
               ? overload * limit.critical_stretch + limit.free_strain
               : limit.critical_stretch;
  }

  /// Whether s/s0 is the stretch over least_stretch() for all bonds of the block.
  bool is_exact(std::size_t block) const
  {
    return limits_[block].one_strength && !body_.free_strain().exists();
  }

private:
  /// The least of each.
  struct Limit
  {
    double critical_stretch = std::numeric_limits<double>::infinity();
    double free_strain = 0;
    bool one_strength = true;
  };

  const Body &body_;
  const Motion &motion_;
  std::vector<Limit> limits_;
  std::int64_t revision_ = 0;
};
} // namespace perideal
