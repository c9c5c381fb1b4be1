#include "kernels/complex_rows.h"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/complex_rows.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

// Plain loops, which the compiler vectorizes for each instruction set.
HWY_BEFORE_NAMESPACE();
namespace perideal::HWY_NAMESPACE
{
void join(int n, const double *HWY_RESTRICT re, const double *HWY_RESTRICT im,
          double *HWY_RESTRICT z)
{
  for (std::ptrdiff_t i = 0; i < n; ++i) {
    z[2 * i] = re[i];
    z[2 * i + 1] = im[i];
  }
}

void split(int n, const double *HWY_RESTRICT z, double *HWY_RESTRICT re, double *HWY_RESTRICT im)
{
  for (std::ptrdiff_t i = 0; i < n; ++i) {
    re[i] = z[2 * i];
    im[i] = z[2 * i + 1];
  }
}

template <int dim>
HWY_NOINLINE void multiply_vectors(std::ptrdiff_t n, const double *HWY_RESTRICT symbol,
                                   double *HWY_RESTRICT x, double *HWY_RESTRICT y,
                                   double *HWY_RESTRICT z)
{
  for (std::ptrdiff_t i = 0; i < n; ++i)
    for (std::ptrdiff_t k = 2 * i; k < 2 * i + 2; ++k) {
      const std::array<double, 3> old{x[k], y[k], dim == 3 ? z[k] : 0};
      std::array<double, 3> product{};
      for (int a = 0; a < dim; ++a) {
        product[a] = symbol[symmetric_index(a, 0) * n + i] * old[0];
        for (int b = 1; b < dim; ++b)
          product[a] += symbol[symmetric_index(a, b) * n + i] * old[b];
      }
      x[k] = product[0];
      y[k] = product[1];
      if (dim == 3)
        z[k] = product[2];
    }
}

void combine(std::ptrdiff_t n, int count, bool imaginary, const double *HWY_RESTRICT symbols,
             const double *HWY_RESTRICT rows, double *HWY_RESTRICT sum)
{
  std::fill_n(sum, 2 * n, 0.);
  for (int row = 0; row < count; ++row, symbols += n, rows += 2 * n)
    for (std::ptrdiff_t i = 0; i < n; ++i) {
      sum[2 * i] += symbols[i] * (imaginary ? -rows[2 * i + 1] : rows[2 * i]);
      sum[2 * i + 1] += symbols[i] * (imaginary ? rows[2 * i] : rows[2 * i + 1]);
    }
}

void multiply(int dim, std::ptrdiff_t n, const double *symbol, double *z)
{
  (dim == 2 ? multiply_vectors<2> : multiply_vectors<3>)(n, symbol, z, z + 2 * n, z + 4 * n);
}
} // namespace perideal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perideal
{
HWY_EXPORT(join);
HWY_EXPORT(split);
HWY_EXPORT(multiply);
HWY_EXPORT(combine);

void join_parts(int n, const double *re, const double *im, double *z)
{
  HWY_DYNAMIC_DISPATCH(join)(n, re, im, z);
}

void split_parts(int n, const double *z, double *re, double *im)
{
  HWY_DYNAMIC_DISPATCH(split)(n, z, re, im);
}

void combine_spectra(std::ptrdiff_t n, int count, bool imaginary, const double *symbols,
                     const double *rows, double *sum)
{
  HWY_DYNAMIC_DISPATCH(combine)(n, count, imaginary, symbols, rows, sum);
}

void multiply_by_symbol(int dim, std::ptrdiff_t n, const double *symbol, double *z)
{
  HWY_DYNAMIC_DISPATCH(multiply)(dim, n, symbol, z);
}
} // namespace perideal
#endif
