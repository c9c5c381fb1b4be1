#pragma once

#include <vector>

namespace perideal
{
/// 2/(x + y) as a short sum Σ c_j(x) c_j(y), for x and y from some lowest value up to 1.
///
/// With nodes t_j and B_j(x) = Π_{i<j} (x − t_i)/(x + t_i), the terms are c_j = √(4t_j) B_j/(x +
/// t_j), and the relative error of n of them is exactly B_n(x) B_n(y). The first node is 1, so
/// where x is 1 the first term is exact and all others vanish.
class CauchyKernel
{
public:
  /// The relative error stays below 1e-7.
  explicit CauchyKernel(double lowest);

  int n_terms() const { return static_cast<int>(nodes_.size()); }

  /// Sets `terms` to c_j at n values, and takes `products` from B_j to B_{j+1}.
  void next_term(int j, std::size_t n, const double *x, double *products, double *terms) const;

  /// B_n(x)
  double remainder(double x) const;

private:
  std::vector<double> nodes_;
};
} // namespace perideal
