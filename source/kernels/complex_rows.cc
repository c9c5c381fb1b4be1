#include "kernels/complex_rows.h"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/complex_rows.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

#include <hwy/cache_control.h>

// The compiler vectorizes the plain loops for each instruction set.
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

/// Loads half a pack of real values and repeats each, so that they line up with the real and
/// imaginary parts in a pack of complex values.
HWY_INLINE Pack load_doubled(const double *values)
{
#if HWY_TARGET == HWY_SCALAR
  return hn::Set(tag, *values);
#else
  constexpr std::array<std::int64_t, segment_length> sources{0, 0, 1, 1, 2, 2, 3, 3};
  return hn::TableLookupLanes(hn::ZeroExtendVector(tag, hn::LoadU(hn::Half<Tag>(), values)),
                              hn::SetTableIndices(tag, sources.data()));
#endif
}

template <int dim>
void multiply_vectors(std::ptrdiff_t n, const double *symbol, double *z)
{
  for (std::ptrdiff_t i = 0; i < n;
       i += symbol_group, symbol += symbol_group * symmetric_size(dim)) {
    for (int line = 0; line < symbol_group * symmetric_size(dim); line += segment_length)
      hwy::Prefetch(symbol + symbol_lookahead + line);
    for (int k = 0; k < 2 * symbol_group; k += pack_length) {
      const auto old = load_vectors<dim, 1>(z + 2 * i + k, 2 * n)[0];
      for (int a = 0; a < dim; ++a) {
        Pack product = hn::Zero(tag);
        for (int b = 0; b < dim; ++b)
          product = hn::MulAdd(load_doubled(symbol + symmetric_index(a, b) * symbol_group + k / 2),
                               old[b], product);
        hn::StoreU(product, tag, z + 2 * (a * n + i) + k);
      }
    }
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
  (dim == 2 ? multiply_vectors<2> : multiply_vectors<3>)(n, symbol, z);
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
