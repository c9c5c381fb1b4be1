#include "kernels/cauchy_kernel.h"

#include "base/lattice.h"

namespace perideal
{
CauchyKernel::CauchyKernel(double lowest) : nodes_{1}
{
  const auto worst_error = [&] {
    constexpr int samples = 400;
    double worst = 0;
    for (int i = 0; i <= samples; ++i)
      worst = std::max(worst, std::pow(remainder(std::pow(lowest, 1. * i / samples)), 2));
    return worst;
  };
  // Chebyshev's nodes in log x, stretched so that the first is at 1, are nearly the best.
  for (int n = 2; worst_error() > 0.99e-7; ++n) {
    const double first = std::cos(pi / (2 * n));
    nodes_.resize(n);
    for (int j = 1; j < n; ++j)
      nodes_[j] = std::pow(lowest, (first - std::cos(pi * (2 * j + 1) / (2 * n))) / (1 + first));
  }
}

void CauchyKernel::next_term(int j, std::size_t n, const double *x, double *products,
                             double *terms) const
{
  const double node = nodes_[j];
  const double scale = std::sqrt(4 * node);
  for (std::size_t i = 0; i < n; ++i) {
    const double quotient = products[i] / (x[i] + node);
    terms[i] = scale * quotient;
    products[i] = (x[i] - node) * quotient;
  }
}

double CauchyKernel::remainder(double x) const
{
  double product = 1;
  for (const double node : nodes_)
    product *= (x - node) / (x + node);
  return product;
}
} // namespace perideal
