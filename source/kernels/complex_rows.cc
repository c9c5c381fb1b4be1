#include "kernels/complex_rows.h"

#include <algorithm>
#include <array>
#include <tuple>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/complex_rows.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

#include <hwy/cache_control.h>

// The compiler vectorizes the plain loops for each instruction set.
HWY_BEFORE_NAMESPACE();
namespace perideal::HWY_NAMESPACE
{
template <typename Number>
void join(int n, const Number *HWY_RESTRICT re, const Number *HWY_RESTRICT im,
          Number *HWY_RESTRICT z)
{
  for (std::ptrdiff_t i = 0; i < n; ++i) {
    z[2 * i] = re[i];
    z[2 * i + 1] = im[i];
  }
}

template <typename Number>
void split(int n, const Number *HWY_RESTRICT z, const Target &target, std::ptrdiff_t shift)
{
  double *HWY_RESTRICT const re = target.cell;
  double *HWY_RESTRICT const im = re + shift;
  const double factor = target.factor;
  if (target.adds)
    for (std::ptrdiff_t i = 0; i < n; ++i) {
      re[i] += factor * z[2 * i];
      im[i] += factor * z[2 * i + 1];
    }
  else
    for (std::ptrdiff_t i = 0; i < n; ++i) {
      re[i] = factor * z[2 * i];
      im[i] = factor * z[2 * i + 1];
    }
}

/// Loads half a pack of real values and repeats each, so that they line up with the real and
/// imaginary parts in a pack of complex values.
template <typename Number>
HWY_INLINE auto load_doubled(const Number *values)
{
  constexpr TagOf<Number> d;
#if HWY_TARGET == HWY_SCALAR
  return hn::Set(d, *values);
#else
  static constexpr std::array<hwy::MakeSigned<Number>, 16> sources{0, 0, 1, 1, 2, 2, 3, 3,
                                                                   4, 4, 5, 5, 6, 6, 7, 7};
  return hn::TableLookupLanes(hn::ZeroExtendVector(d, hn::LoadU(hn::Half<TagOf<Number>>(), values)),
                              hn::SetTableIndices(d, sources.data()));
#endif
}

template <int dim, typename Number>
void multiply_vectors(std::ptrdiff_t n, const Number *symbol, Number *z)
{
  constexpr TagOf<Number> d;
  constexpr std::ptrdiff_t group = symbol_group<Number>;
  for (std::ptrdiff_t i = 0; i < n; i += group, symbol += group * symmetric_size(dim)) {
    for (std::ptrdiff_t line = 0; line < group * symmetric_size(dim); line += 2 * group)
      hwy::Prefetch(symbol + symbol_lookahead + line);
    for (std::size_t k = 0; k < 2 * group; k += hn::MaxLanes(d)) {
      std::array<hn::Vec<TagOf<Number>>, dim> old;
      for (int b = 0; b < dim; ++b)
        old[b] = hn::LoadU(d, z + 2 * (b * n + i) + k);
      for (int a = 0; a < dim; ++a) {
        auto product = hn::Zero(d);
        for (int b = 0; b < dim; ++b)
          product = hn::MulAdd(load_doubled(symbol + symmetric_index(a, b) * group + k / 2), old[b],
                               product);
        hn::StoreU(product, d, z + 2 * (a * n + i) + k);
      }
    }
  }
}

template <typename Number>
void multiply(int dim, std::ptrdiff_t n, const Number *symbol, Number *z)
{
  (dim == 2 ? multiply_vectors<2, Number> : multiply_vectors<3, Number>)(n, symbol, z);
}

/// Loads the part of a row of complex values that starts at its k-th number, times i if
/// `is_imaginary`.
template <bool is_imaginary, typename Number>
HWY_INLINE auto load_turned(const Number *z, std::size_t k)
{
  constexpr TagOf<Number> d;
  if constexpr (!is_imaginary)
    return hn::LoadU(d, z + k);
  else {
#if HWY_TARGET == HWY_SCALAR
    return hn::Set(d, k % 2 == 0 ? -z[k + 1] : z[k - 1]);
#else
    const auto swapped = hn::Reverse2(d, hn::LoadU(d, z + k));
    return hn::OddEven(swapped, hn::Neg(swapped));
#endif
  }
}

template <int inputs, bool is_imaginary, typename Number>
void multiply_matrices(int outputs, std::ptrdiff_t n, const Number *symbol, Number *z)
{
  constexpr TagOf<Number> d;
  constexpr std::ptrdiff_t group = symbol_group<Number>;
  constexpr std::size_t lanes = hn::MaxLanes(d);
  for (std::ptrdiff_t i = 0; i < n; i += group, z += 2 * group) {
    std::array<std::array<hn::Vec<TagOf<Number>>, inputs>, 2 * group / lanes> old;
    for (std::size_t k = 0; k < old.size(); ++k)
      for (int b = 0; b < inputs; ++b)
        old[k][b] = load_turned<is_imaginary>(z + 2 * b * n, k * lanes);
    for (int a = 0; a < outputs; ++a, symbol += group * inputs) {
      for (std::ptrdiff_t line = 0; line < group * inputs; line += 2 * group)
        hwy::Prefetch(symbol + symbol_lookahead + line);
      for (std::size_t k = 0; k < old.size(); ++k) {
        auto product = hn::Zero(d);
        for (int b = 0; b < inputs; ++b)
          product =
              hn::MulAdd(load_doubled(symbol + b * group + k * lanes / 2), old[k][b], product);
        hn::StoreU(product, d, z + 2 * a * n + k * lanes);
      }
    }
  }
}

template <bool is_imaginary, typename Number>
auto multiplier_for(int inputs)
{
  return inputs == 1   ? multiply_matrices<1, is_imaginary, Number>
         : inputs == 2 ? multiply_matrices<2, is_imaginary, Number>
         : inputs == 3 ? multiply_matrices<3, is_imaginary, Number>
                       : multiply_matrices<6, is_imaginary, Number>;
}

template <typename Number>
void multiply_general(int inputs, int outputs, bool is_imaginary, std::ptrdiff_t n,
                      const Number *symbol, Number *z)
{
  (is_imaginary ? multiplier_for<true, Number>(inputs)
                : multiplier_for<false, Number>(inputs))(outputs, n, symbol, z);
}

template <typename Number>
constexpr RowPasses<Number> passes{join<Number>, split<Number>, multiply<Number>,
                                   multiply_general<Number>};

const std::tuple<RowPasses<double>, RowPasses<float>> &passes_of_both_precisions()
{
  static constexpr std::tuple both{passes<double>, passes<float>};
  return both;
}
} // namespace perideal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perideal
{
HWY_EXPORT(passes_of_both_precisions);

template <typename Number>
const RowPasses<Number> &row_passes()
{
  return std::get<RowPasses<Number>>(HWY_DYNAMIC_DISPATCH(passes_of_both_precisions)());
}

template const RowPasses<double> &row_passes();
template const RowPasses<float> &row_passes();
} // namespace perideal
#endif
