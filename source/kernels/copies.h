#pragma once

#include "base/lattice.h"

#include <cstddef>

namespace perideal
{
/// The distances, in values, between the rows, planes and components of a dense array.
struct Strides
{
  std::ptrdiff_t row;
  std::ptrdiff_t plane;
  std::ptrdiff_t component;
};

/// Copies a box of values between two arrays. It has its own SIMD loop, since the rows are often
/// too short to pay for a call of memcpy each.
void copy_box(const Cell &shape, int components, const double *from, const Strides &from_strides,
              double *to, const Strides &to_strides);
} // namespace perideal
