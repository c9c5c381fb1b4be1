#pragma once

#include <vector>

namespace perideal
{
/// A small symmetric positive definite matrix. Unlike deal.II's, it is solved without LAPACK, whose
/// rounding may differ among ranks, and without an inverse, which stiff contacts would spoil.
class DenseMatrix
{
public:
  /// Makes it a matrix of zeros with `size` rows and columns.
  void reset(std::size_t size)
  {
    size_ = size;
    entries_.assign(size * size, 0);
  }

  double &operator()(std::size_t i, std::size_t j) { return entries_[i * size_ + j]; }
  double operator()(std::size_t i, std::size_t j) const { return entries_[i * size_ + j]; }

  /// The product xᵀA x.
  double quadratic_form(const std::vector<double> &x) const
  {
    double sum = 0;
    for (std::size_t i = 0; i < size_; ++i)
      for (std::size_t j = 0; j < size_; ++j)
        sum += x[i] * (*this)(i, j) * x[j];
    return sum;
  }

  /// Replaces the matrix by its factors L and U.
  void factorize()
  {
    DenseMatrix &a = *this;
    for (std::size_t k = 0; k < size_; ++k)
      for (std::size_t i = k + 1; i < size_; ++i) {
        a(i, k) /= a(k, k);
        for (std::size_t j = k + 1; j < size_ && a(i, k) != 0; ++j)
          a(i, j) -= a(i, k) * a(k, j);
      }
  }

  /// Replaces a right-hand side by the solution. The matrix must have been factorized.
  void solve(std::vector<double> &x) const
  {
    const DenseMatrix &a = *this;
    for (std::size_t i = 0; i < size_; ++i)
      for (std::size_t j = 0; j < i; ++j)
        x[i] -= a(i, j) * x[j];
    for (std::size_t i = size_; i-- > 0;) {
      for (std::size_t j = i + 1; j < size_; ++j)
        x[i] -= a(i, j) * x[j];
      x[i] /= a(i, i);
    }
  }

private:
  std::size_t size_ = 0;
  std::vector<double> entries_;
};
} // namespace perideal
