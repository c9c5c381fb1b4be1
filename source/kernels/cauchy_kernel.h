#pragma once

#include <vector>

namespace perideal
{
/// Approximates 2/(x + y) by a short sum Σ c_j(x) c_j(y), for x and y from some lowest value up to
/// 1. This turns the volume correction 2/(φ_p + φ_q) into a few convolutions.
///
/// With nodes t_j and B_j(x) = Π_{i<j} (x − t_i)/(x + t_i), the terms are
/// c_j = √(4t_j) B_j/(x + t_j), and the relative error of n of them is exactly B_n(x) B_n(y). The
/// first node is 1, so where x is 1 the first term is exact and all others vanish.
class CauchyKernel
{
public:
  /// Takes enough terms to keep the relative error below 1e-7 for x and y in [`lowest`, 1].
  explicit CauchyKernel(double lowest);

  int n_terms() const { return static_cast<int>(nodes_.size()); }

  /// Sets `terms` to c_j at the n values `x`, and advances `products` from B_j(x) to B_{j+1}(x).
  /// Start with j = 0 and products of 1.
  void next_term(int j, std::size_t n, const double *x, double *products, double *terms) const;

  /// B_n(x) for n = n_terms(). The sum of all terms is 2/(x + y) times 1 − B_n(x) B_n(y).
  double remainder(double x) const;

private:
  std::vector<double> nodes_;
};
} // namespace perideal
