#pragma once

#include "kernels/bond_list.h"

// The passes over rows of complex numbers before, between and after the FFTs of a tile. A complex
// number is two doubles or two floats, as FFTW stores it. A symbol is the Fourier transform of a
// stencil.
namespace perideal
{
template <typename Number>
struct RowPasses
{
  /// Interleaves n real and n imaginary parts: z = re + i·im.
  void (*join)(int n, const Number *re, const Number *im, Number *z);

  /// Writes the real parts of n complex values to a target, and the imaginary ones `shift` further.
  void (*split)(int n, const Number *z, const Target &target, std::ptrdiff_t shift);

  /// Multiplies n complex vectors by real symmetric matrices, for n a multiple of `symbol_group`.
  /// `z` holds n values of each component in turn, and `symbol` is laid out by symbol_index() and
  /// symmetric_index().
  void (*multiply)(int dim, std::ptrdiff_t n, const Number *symbol, Number *z);

  /// Does the same with general matrices, which are real, or else imaginary. There are 1, 2, 3 or 6
  /// `inputs`, and a matrix is stored row by row.
  void (*multiply_general)(int inputs, int outputs, bool is_imaginary, std::ptrdiff_t n,
                           const Number *symbol, Number *z);
};

/// The passes for doubles or for floats, in the best instruction set of the machine.
template <typename Number>
const RowPasses<Number> &row_passes();

/// The number of neighbouring frequencies whose matrices are interleaved in a symbol. Their
/// complex values fill a cache line.
template <typename Number>
constexpr int symbol_group = 32 / sizeof(Number);
/// The symbol of a tile outgrows the nearer caches, so it is fetched ahead by this many values. Its
/// array must be that much longer.
constexpr int symbol_lookahead = 512;

/// The place of entry (a, b) in a packed symmetric matrix, whose order is xx, xy, yy, xz, yz, zz.
constexpr int symmetric_index(int a, int b)
{
  return a > b ? a * (a + 1) / 2 + b : b * (b + 1) / 2 + a;
}

constexpr int symmetric_size(int dim)
{
  return dim * (dim + 1) / 2;
}

/// The place in a symbol of an entry of the i-th matrix, if each has `size` entries. Each group of
/// `symbol_group` matrices stores all its first entries, then all its second ones, and so on.
template <typename Number>
constexpr std::ptrdiff_t symbol_index(int size, std::ptrdiff_t i, int entry)
{
  constexpr int group = symbol_group<Number>;
  return (i / group * size + entry) * group + i % group;
}
} // namespace perideal
