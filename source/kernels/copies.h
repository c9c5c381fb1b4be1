#pragma once

#include "kernels/window.h"

#include <cstddef>

namespace perideal
{
/// Where a box lies in a dense array: the place of its first value, and the distances between its
/// rows, planes and components.
struct Placement
{
  std::ptrdiff_t first;
  std::ptrdiff_t row;
  std::ptrdiff_t plane;
  std::ptrdiff_t component;
};

/// A box of values that is to go from one array to another.
struct BoxCopy
{
  Cell shape;
  int components;
  Placement from;
  Placement to;
};

/// Copies a box. It has its own SIMD loop, since the rows are often too short to pay for a call of
/// memcpy each.
void copy_box(const BoxCopy &copy, const double *from, double *to);

/// Copies a box of at most three components, less `reference`, to two arrays of the same layout.
/// Returns the largest magnitude that it has written.
double copy_and_round_box(const BoxCopy &copy, const double *from, const Position &reference,
                          double *exact, float *rounded);

/// Copies such a box of floats, plus `addend`. Returns the largest magnitude that it has written,
/// NaN aside.
float copy_and_add_box(const BoxCopy &copy, const float *from, const Position &addend, float *to);

/// Copies a box, times the `factors`: an array that is laid out like one component of `to`.
void copy_and_multiply_box(const BoxCopy &copy, const double *from, const double *factors,
                           double *to);

/// Sets the cells of a scalar window that lie in `box` but not in `kept` to `value`. `kept` must
/// lie inside `box`, or be empty.
template <typename Number>
void fill_around(const WindowLayout &layout, const Box &box, const Box &kept, Number value,
                 Number *window)
{
  for_each_row(box, [&](const Cell &first) {
    Number *const row = window + layout.shift({0, first[1], first[2]});
    if (kept.contains({kept.lower[0], first[1], first[2]})) {
      std::fill(row + box.lower[0], row + kept.lower[0], value);
      std::fill(row + kept.upper[0], row + box.upper[0], value);
    } else
      std::fill(row + box.lower[0], row + box.upper[0], value);
  });
}
} // namespace perideal
