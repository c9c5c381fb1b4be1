#pragma once

#include <array>
#include <cstdint>

namespace perideal
{
/// A sum of doubles without rounding, held in fixed point over their whole range. It does not
/// depend on the order of its terms, and so not on how tiles are shared among threads and ranks.
class ExactSum
{
public:
  /// Signed digits to the base 2³², lowest first. The last counts the terms that were not finite.
  /// Two sums are added digit by digit.
  using Digits = std::array<std::int64_t, 69>;

  ExactSum() = default;
  explicit ExactSum(const Digits &digits) : digits_(digits) {}

  void add(double term);

  /// NaN if a term was not finite.
  double value() const;

  /// With all carries made.
  Digits digits() const;

private:
  Digits digits_{};
  int terms_since_carry_ = 0;
};
} // namespace perideal
