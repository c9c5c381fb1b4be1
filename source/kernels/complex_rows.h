#pragma once

#include <cstddef>

// The passes over rows of complex numbers before, between and after the FFTs of a tile. A complex
// number is two doubles, as FFTW stores it. A symbol is the Fourier transform of a stencil.
namespace perideal
{
/// Interleaves n real and n imaginary parts: z = re + i·im.
void join_parts(int n, const double *re, const double *im, double *z);

/// Separates n complex values into their real and imaginary parts.
void split_parts(int n, const double *z, double *re, double *im);

/// The number of neighbouring frequencies whose matrices are interleaved in a symbol.
constexpr int symbol_group = 4;
/// The symbol of a tile outgrows the nearer caches, so it is fetched ahead by this many values. Its
/// array must be that much longer.
constexpr int symbol_lookahead = 512;

/// Multiplies n complex vectors by real symmetric matrices, for n a multiple of `symbol_group`. `z`
/// holds n values of each component in turn, and `symbol` is laid out by symbol_index().
void multiply_by_symbol(int dim, std::ptrdiff_t n, const double *symbol, double *z);

/// Sets `sum` to Σ_j symbols_j·rows_j, value by value, over `count` rows of n complex values and as
/// many rows of real symbols. If `imaginary`, the result is also multiplied by i.
void combine_spectra(std::ptrdiff_t n, int count, bool imaginary, const double *symbols,
                     const double *rows, double *sum);

/// The place of entry (a, b) in a packed symmetric matrix, whose order is xx, xy, yy, xz, yz, zz.
constexpr int symmetric_index(int a, int b)
{
  return a > b ? a * (a + 1) / 2 + b : b * (b + 1) / 2 + a;
}

constexpr int symmetric_size(int dim)
{
  return dim * (dim + 1) / 2;
}

/// The place in a symbol of entry (a, b) of the i-th matrix. Each group of `symbol_group` matrices
/// stores all its xx first, then all its xy, and so on.
constexpr std::ptrdiff_t symbol_index(int dim, std::ptrdiff_t i, int a, int b)
{
  return (i / symbol_group * symmetric_size(dim) + symmetric_index(a, b)) * symbol_group +
         i % symbol_group;
}
} // namespace perideal
