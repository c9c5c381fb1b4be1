#pragma once

#include "model/softened_bonds.h"

// The force of a softening bond, as a function of the highest stretch that it has had.

namespace perideal
{
/// The exponential curve would fall to e⁻⁵ over a bond's width, and is shifted to end at 0.
constexpr double softening_decay = 5;

/// The share g of its peak force that a bond has left, `x` of the way through its softening.
inline double softening_curve(bool is_exponential, double x)
{
  if (!is_exponential)
    return 1 - x;
  return (std::exp(-softening_decay * x) - std::exp(-softening_decay)) /
         (1 - std::exp(-softening_decay));
}

/// The area under the curve from 0 to `x`.
inline double softening_area(bool is_exponential, double x = 1)
{
  if (!is_exponential)
    return x * (1 - x / 2);
  return ((1 - std::exp(-softening_decay * x)) / softening_decay - x * std::exp(-softening_decay)) /
         (1 - std::exp(-softening_decay));
}

/// How far through its softening a stretch of at least its onset takes a bond, from 0 to 1.
inline double softening_progress(const SoftenedBond &bond, double stretch)
{
  if (stretch >= bond.onset + bond.width)
    return stretch > bond.onset ? 1 : 0;
  return (stretch - bond.onset) / bond.width;
}

/// The share g of its peak force that a bond has left after a stretch of at least its onset.
inline double strength_left(const SoftenedBond &bond, double stretch)
{
  const double x = softening_progress(bond, stretch);
  return x < 1 ? softening_curve(bond.is_exponential, x) : 0;
}

/// The share μ of its stiffness that it has left.
inline double stiffness_left(const SoftenedBond &bond, double stretch)
{
  return strength_left(bond, stretch) * bond.onset / stretch;
}

/// The energy that it has used up, over κ r²: the work done on it, less what it would give back.
inline double energy_used(const SoftenedBond &bond, double stretch)
{
  const double area = softening_area(bond.is_exponential, softening_progress(bond, stretch));
  return bond.onset *
         (bond.onset / 2 + bond.width * area - strength_left(bond, stretch) * stretch / 2);
}
} // namespace perideal
