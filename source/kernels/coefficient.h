#pragma once

#include <cmath>

namespace perideal
{
/// A coefficient of a sum, in both precisions.
struct Coefficient
{
  Coefficient() = default;
  explicit Coefficient(double value) : exact(value), rounded(static_cast<float>(value)) {}

  double exact = 0;
  float rounded = 0;
};

/// The factor on a point's own value in a sum over differences. It is applied in double precision,
/// and has a value for each precision of the other coefficients, so that it cancels them exactly.
struct Centre
{
  double exact = 0;
  double rounded = 0;
};

/// A power of two near the largest of some coefficients. Divided by it, they keep all their bits,
/// and lie within the range of a float, whatever the units.
inline double scale_of(double largest)
{
  return largest > 0 ? std::ldexp(1., std::ilogb(largest)) : 1;
}
} // namespace perideal
