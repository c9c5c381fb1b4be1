#pragma once

#include <algorithm>
#include <vector>

namespace perideal
{
/// The largest eigenvalue of a symmetric tridiagonal matrix that is not negative, by bisection.
/// `before` has the entry to the left of each diagonal one, and starts with 0.
inline double top_eigenvalue(const std::vector<double> &diagonal, const std::vector<double> &before)
{
  const auto exceeds_all = [&](double shift) {
    double pivot = 1;
    for (std::size_t i = 0; i < diagonal.size() && pivot > 0; ++i)
      pivot = shift - diagonal[i] - before[i] * before[i] / pivot;
    return pivot > 0;
  };
  double low = 0;
  double high = 0;
  for (std::size_t i = 0; i < diagonal.size(); ++i)
    high = std::max(high, diagonal[i] + before[i] + (i + 1 < before.size() ? before[i + 1] : 0));
  for (int halving = 0; halving < 50; ++halving)
    (exceeds_all((low + high) / 2) ? high : low) = (low + high) / 2;
  return low;
}
} // namespace perideal
