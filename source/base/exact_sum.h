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
  /// The sum as signed digits to the base 2³², lowest first. The last entry is no digit, but counts
  /// the terms that were not finite. Two sums are added entry by entry.
  using Digits = std::array<std::int64_t, 69>;

  ExactSum() = default;
  explicit ExactSum(const Digits &digits) : digits_(digits) {}

  void add(double term);

  /// The sum rounded to a double, or NaN if a term was not finite.
  double value() const;

  /// The digits with all carries made, so that equal sums have equal digits.
  Digits digits() const;

private:
  Digits digits_{};
  int terms_since_carry_ = 0;
};
} // namespace perideal
