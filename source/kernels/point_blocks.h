#pragma once

#include "kernels/window.h"

#include <vector>

namespace perideal
{
/// A block-diagonal operator, such as Dᵉ: a symmetric d×d matrix on each of some cells of a window.
/// Neighbours with equal matrices share one.
struct PointBlocks
{
  /// Consecutive cells along x, the first at `shift` in the window. If `shared`, they have one
  /// matrix between them, and otherwise one each.
  struct Span
  {
    std::uint32_t shift;
    std::uint16_t length;
    bool shared;
  };

  std::vector<Span> spans;
  /// The matrices of the spans in turn, each in the order of symmetric_index().
  std::vector<double> entries;
};

/// Adds to `f` each cell's matrix times its `u`.
void add_block_products(const WindowLayout &layout, const PointBlocks &blocks, const double *u,
                        double *f);
} // namespace perideal
