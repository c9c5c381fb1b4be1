#pragma once

#include "grid/tile.h"
#include "kernels/updates.h"

namespace perideal
{
/// Calls `action(shift, length)` for each row of a tile in its window, in each of the first
/// `components` components. The halo is left out.
template <typename Action>
void for_each_window_row(const WindowLayout &layout, const Tile &tile, int components,
                         const Action &action)
{
  const Cell shape = tile.box().shape();
  for (int c = 0; c < components; ++c)
    for_each_row({{}, shape}, [&](const Cell &first) {
      action(c * layout.component + layout.shift(first), shape[0]);
    });
}

/// Adds `factor` times the window `term` to the window `sum`, on the tile but not on its halo.
inline void add_window(const WindowLayout &layout, const Tile &tile, int components, double factor,
                       const double *term, double *sum)
{
  for_each_window_row(layout, tile, components, [=](std::ptrdiff_t shift, int length) {
    for (std::ptrdiff_t i = shift; i < shift + length; ++i)
      sum[i] += factor * term[i];
  });
}

/// The sum of u·f over the points of a tile, for two windows of vectors.
inline double dot_windows(const WindowLayout &layout, const Tile &tile, const double *u,
                          const double *f)
{
  double sum = 0;
  tile.for_each_run(tile.box(), [&](const Cell &first, std::uint32_t, int length) {
    for (int a = 0; a < layout.dim; ++a) {
      const std::ptrdiff_t shift = tile.shift_of(layout, first) + a * layout.component;
      sum += dot_product(length, u + shift, f + shift);
    }
  });
  return sum;
}

inline void clear_window(const WindowLayout &layout, const Tile &tile, int components,
                         double *window)
{
  for_each_window_row(layout, tile, components, [&](std::ptrdiff_t shift, int length) {
    std::fill_n(window + shift, length, 0.);
  });
}

/// Moves a pointer from a window's origin to the lower corner of its halo. The `layout.component`
/// values from there on make up one whole component.
template <typename Number>
Number *whole_of(const WindowLayout &layout, Number *window)
{
  return window - layout.shift(layout.reach);
}
} // namespace perideal
