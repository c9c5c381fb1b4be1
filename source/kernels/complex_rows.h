#pragma once

#include <cstddef>

// The passes around the transforms of a tile. A complex number is two doubles, as FFTW stores it.
namespace perideal
{
/// z = re + i·im, for n values.
void join_parts(int n, const double *re, const double *im, double *z);

/// The inverse of join_parts().
void split_parts(int n, const double *z, double *re, double *im);

constexpr int symbol_group = 4;
/// The symbol of a tile outgrows the nearer caches, so it is fetched ahead by this many values. Its
/// array must be that much longer.
constexpr int symbol_lookahead = 512;

/// Multiplies n complex vectors by real symmetric matrices, for n a multiple of `symbol_group`. `z`
/// holds n values of each component in turn, and `symbol` is laid out by symbol_index().
void multiply_by_symbol(int dim, std::ptrdiff_t n, const double *symbol, double *z);

/// Sets n complex values to the sum of `count` rows of them, each times a row of real symbols; and
/// times i, if `imaginary`.
void combine_spectra(std::ptrdiff_t n, int count, bool imaginary, const double *symbols,
                     const double *rows, double *sum);

/// The place of entry (a, b) among those of a symmetric matrix.
constexpr int symmetric_index(int a, int b)
{
  return a > b ? a * (a + 1) / 2 + b : b * (b + 1) / 2 + a;
}

constexpr int symmetric_size(int dim)
{
  return dim * (dim + 1) / 2;
}

/// The place of entry (a, b) of the i-th matrix. A group of matrices has its xx first, then its xy
/// and so on.
constexpr std::ptrdiff_t symbol_index(int dim, std::ptrdiff_t i, int a, int b)
{
  return (i / symbol_group * symmetric_size(dim) + symmetric_index(a, b)) * symbol_group +
         i % symbol_group;
}
} // namespace perideal
