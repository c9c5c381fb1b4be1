#pragma once

#include <array>

namespace perideal
{
/// How far some bonds are stretched or crushed, by the largest |z| = ||y|²/r² − 1| among them.
enum class Straining
{
  slight,
  moderate,
  large
};

/// The |z| up to which bonds count as slightly or as moderately strained.
constexpr double range_of(Straining straining)
{
  return straining == Straining::slight ? 1. / 180 : 1. / 32;
}

/// The coefficients of a polynomial P with z P(z) = 1 − (1 + z)^(−½), over such a range. Its
/// relative error is 3e-15 for doubles, and 7e-8 for floats.
///
/// It is Taylor's series, economized: each higher power is removed by subtracting a multiple of the
/// Chebyshev polynomial of that degree, which spreads the error evenly over the range.
template <typename Number, Straining straining>
constexpr auto inverse_root_series()
{
  constexpr std::size_t size = sizeof(Number) / 4 * (straining == Straining::slight ? 3 : 4);
  constexpr double range = range_of(straining);
  constexpr std::size_t taylor_size = size + 6;
  using Polynomial = std::array<double, taylor_size>;
  Polynomial series{0.5};
  std::array<Polynomial, taylor_size> chebyshev{{{1}, {0, 1 / range}}};
  for (std::size_t n = 1; n < taylor_size; ++n) {
    const auto degree = static_cast<double>(n);
    series[n] = -series[n - 1] * (degree + 0.5) / (degree + 1);
    for (std::size_t i = 0; i <= n && n > 1; ++i)
      chebyshev[n][i] = (i > 0 ? 2 / range * chebyshev[n - 1][i - 1] : 0) - chebyshev[n - 2][i];
  }
  for (std::size_t n = taylor_size - 1; n >= size; --n)
    for (std::size_t i = 0; i < n; ++i)
      series[i] -= series[n] / chebyshev[n][n] * chebyshev[n][i];
  std::array<double, size> kept{};
  for (std::size_t i = 0; i < size; ++i)
    kept[i] = series[i];
  return kept;
}
} // namespace perideal
