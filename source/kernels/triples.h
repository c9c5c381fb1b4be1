#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

// Sparse matrices of 3×3 blocks, for the coarse problem of the static solver. Their kernels wait
// for memory, so the blocks are stored in single precision. All arithmetic is in double precision.
namespace perideal
{
/// Three unknowns. The fourth place fills a SIMD register, and means nothing.
struct alignas(32) Triple : std::array<double, 4>
{
};

/// Some lines of blocks: rows of a matrix, or columns of a triangular factor.
struct TripleLines
{
  std::size_t size() const { return starts.size() - 1; }

  /// Appends a block to the line that is open, from `entry(row, column)`.
  template <typename Entry>
  void add_block(std::uint32_t place, const Entry &entry)
  {
    places.push_back(place);
    std::array<float, 9> &block = blocks.back();
    for (int j = 0; j < 3; ++j)
      for (int i = 0; i < 3; ++i)
        block[3 * j + i] = static_cast<float>(entry(i, j));
    blocks.emplace_back();
  }
  /// Ends the open line. If it has the same blocks as a recent one, as most have on a regular grid,
  /// it shares them.
  void end_line();
  void reserve(std::size_t n_blocks)
  {
    places.reserve(n_blocks);
    blocks.reserve(n_blocks + 1);
  }

  /// Where each line starts in `places`, which has the place of each block along its line.
  std::vector<std::size_t> starts{0};
  std::vector<std::uint32_t> places;
  /// Where each line starts in `blocks`.
  std::vector<std::size_t> first_blocks;
  /// Each block is stored column by column. A spare one at the end lets kernels load four floats.
  std::vector<std::array<float, 9>> blocks{1};
  /// The lines that have stored blocks of their own.
  std::vector<std::size_t> originals;
};

/// A multiple of a vector, or nothing if `values` is null.
struct ScaledTriples
{
  double factor = 0;
  const Triple *values = nullptr;
};

/// Sets y = `rows`·x + first + second, each with its factor. `first` and `second` may be y.
void multiply_triples(const TripleLines &rows, ScaledTriples x, ScaledTriples first,
                      ScaledTriples second, Triple *y);

/// A lower triangular matrix.
struct TripleFactor
{
  /// A block on the diagonal: the inverses of its diagonal entries, and the entries (1, 0), (2, 0)
  /// and (2, 1).
  struct Pivot
  {
    std::array<double, 3> inverse;
    std::array<double, 3> lower;
  };

  std::vector<Pivot> pivots;
  /// The blocks below the diagonal.
  TripleLines columns;
};

/// Replaces x by (L Lᵀ)⁻¹ x.
void substitute_triples(const TripleFactor &factor, Triple *x);
} // namespace perideal
