#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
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

/// The largest eigenvalue of shift·I + A for a symmetric map A, or 0, by Lanczos's method. The
/// caller keeps two vectors, which are not normalized: the latest q, whose length is `length` at
/// first, and the one before it, p, which is zero at first.
///
/// `multiply(length, back)` sets p to A q / length − back·p, and returns p·q. `subtract(along)`
/// takes along·q from p, swaps the two, and returns the new q·q.
template <typename Multiply, typename Subtract>
double lanczos_estimate(int iterations, double length, const Multiply &multiply,
                        const Subtract &subtract, double shift = 0)
{
  std::vector<double> diagonal;
  std::vector<double> before;
  double last_length = 0;
  // A vector of no length means that all of the space has been searched.
  for (int done = 0; done < iterations && length > (done == 0 ? 0 : 1e-10); ++done) {
    before.push_back(done == 0 ? 0 : length);
    const double along = multiply(length, done == 0 ? 0 : length / last_length) / length;
    diagonal.push_back(shift + along);
    last_length = std::exchange(length, std::sqrt(subtract(along / length)));
  }
  return top_eigenvalue(diagonal, before);
}
} // namespace perideal
