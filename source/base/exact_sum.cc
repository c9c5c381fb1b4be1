#include "base/exact_sum.h"

#include <cmath>
#include <limits>

namespace perideal
{
namespace
{
constexpr int digit_bits = 32;
constexpr std::int64_t digit_base = std::int64_t{1} << digit_bits;
constexpr int mantissa_bits = std::numeric_limits<double>::digits;
/// The exponent of the sum's lowest bit. frexp() gives even the least subnormal number a mantissa
/// of 53 bits, and the last of those has this exponent.
constexpr int lowest_exponent = -1073 - mantissa_bits;
constexpr int top_digit = std::tuple_size_v<ExactSum::Digits> - 2;
} // namespace

void ExactSum::add(double term)
{
  if (!std::isfinite(term)) {
    ++digits_.back();
    return;
  }
  int exponent = 0;
  const auto mantissa =
      static_cast<std::uint64_t>(std::ldexp(std::frexp(std::abs(term), &exponent), mantissa_bits));
  const int bit = exponent - mantissa_bits - lowest_exponent;
  const int digit = bit / digit_bits;
  const int shift = bit % digit_bits;
  const std::int64_t sign = term < 0 ? -1 : 1;
  const std::uint64_t upper = mantissa >> (digit_bits - shift);
  digits_[digit] += sign * static_cast<std::int64_t>((mantissa << shift) % digit_base);
  digits_[digit + 1] += sign * static_cast<std::int64_t>(upper % digit_base);
  digits_[digit + 2] += sign * static_cast<std::int64_t>(upper / digit_base);
  if (++terms_since_carry_ == 1 << 30)
    *this = ExactSum(digits());
}

ExactSum::Digits ExactSum::digits() const
{
  // Carrying brings every digit into [−base/2, base/2), so a given sum has only one set of digits.
  Digits digits = digits_;
  for (int i = 0; i < top_digit; ++i) {
    const std::int64_t carry = (digits[i] + digit_base / 2) >> digit_bits;
    digits[i] -= carry * digit_base;
    digits[i + 1] += carry;
  }
  return digits;
}

double ExactSum::value() const
{
  if (digits_.back() != 0)
    return std::numeric_limits<double>::quiet_NaN();
  const Digits carried = digits();
  double sum = 0;
  for (int i = 0; i <= top_digit; ++i)
    if (carried[i] != 0)
      sum += std::ldexp(static_cast<double>(carried[i]), lowest_exponent + i * digit_bits);
  return sum;
}
} // namespace perideal
