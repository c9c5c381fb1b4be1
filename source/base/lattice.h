#pragma once

#include <perideal/base/function.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

namespace perideal
{
/// The index of a cell, or a difference of two. A 2D grid is a 3D one with a single layer.
using Cell = std::array<int, 3>;

constexpr double pi = 3.141592653589793238;

/// The tolerance of geometric comparisons, relative to the spacing or the horizon.
constexpr double geometric_tolerance = 1e-9;

template <typename T>
std::array<T, 3> operator+(const std::array<T, 3> &a, const std::array<T, 3> &b)
{
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}

template <typename T>
std::array<T, 3> operator-(const std::array<T, 3> &a, const std::array<T, 3> &b)
{
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

template <typename S, typename T>
std::array<S, 3> operator*(S factor, const std::array<T, 3> &a)
{
  return {factor * a[0], factor * a[1], factor * a[2]};
}

/// For cells the product is an int, which suits the offsets of bonds. A cell that may be as far as
/// the grid is long must be converted first, as in `dot(1. * cell, 1. * cell)`.
template <typename T>
T dot(const std::array<T, 3> &a, const std::array<T, 3> &b)
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/// The Euclidean length. It is taken in doubles, since the square of 46,341 cells overflows an int.
template <typename T>
double norm(const std::array<T, 3> &a)
{
  const Position real{static_cast<double>(a[0]), static_cast<double>(a[1]),
                      static_cast<double>(a[2])};
  return std::sqrt(dot(real, real));
}

inline Position cross(const Position &a, const Position &b)
{
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

inline Position unit(const Position &a)
{
  return (1 / norm(a)) * a;
}

/// The offset of one cell along an axis.
inline Cell step_along(int axis)
{
  Cell step{};
  step[axis] = 1;
  return step;
}

/// The offset of one cell along every axis of a grid: (1, 1, 0) in 2D and (1, 1, 1) in 3D.
inline Cell diagonal_step(int dim)
{
  return {1, 1, dim == 3 ? 1 : 0};
}

/// The length of an offset in the maximum norm, in cells.
inline int span_of(const Cell &offset)
{
  return std::max({std::abs(offset[0]), std::abs(offset[1]), std::abs(offset[2])});
}

inline int divide_up(int a, int b)
{
  return (a + b - 1) / b;
}

inline int round_up(int a, int multiple)
{
  return divide_up(a, multiple) * multiple;
}

inline Cell divide_up(const Cell &a, const Cell &b)
{
  return {divide_up(a[0], b[0]), divide_up(a[1], b[1]), divide_up(a[2], b[2])};
}

inline std::int64_t volume(const Cell &shape)
{
  return std::int64_t{shape[0]} * shape[1] * shape[2];
}

/// A box of cells. It includes `lower` and excludes `upper` on each axis.
struct Box
{
  Cell lower{};
  Cell upper{};

  static Box around(const Cell &cell) { return {cell, cell + Cell{1, 1, 1}}; }

  Cell shape() const { return upper - lower; }
  bool empty() const
  {
    return upper[0] <= lower[0] || upper[1] <= lower[1] || upper[2] <= lower[2];
  }
  std::int64_t size() const { return empty() ? 0 : volume(shape()); }
  Box grown(const Cell &margin) const { return {lower - margin, upper + margin}; }

  bool contains(const Cell &cell) const
  {
    const auto within = [&](int a) { return lower[a] <= cell[a] && cell[a] < upper[a]; };
    return within(0) && within(1) && within(2);
  }

  Box intersection(const Box &other) const
  {
    Box box;
    for (int a = 0; a < 3; ++a) {
      box.lower[a] = std::max(lower[a], other.lower[a]);
      box.upper[a] = std::min(upper[a], other.upper[a]);
    }
    return box;
  }

  /// The smallest box that holds both this box and `other`.
  Box hull(const Box &other) const
  {
    if (empty() || other.empty())
      return empty() ? other : *this;
    Box box;
    for (int a = 0; a < 3; ++a) {
      box.lower[a] = std::min(lower[a], other.lower[a]);
      box.upper[a] = std::max(upper[a], other.upper[a]);
    }
    return box;
  }

  /// The place of a cell in an array over the box, with x running fastest.
  std::size_t index(const Cell &cell) const
  {
    const Cell c = cell - lower;
    const Cell n = shape();
    return (static_cast<std::size_t>(c[2]) * n[1] + c[1]) * n[0] + c[0];
  }

  /// The cell at a place in an array over the box: the inverse of index().
  Cell cell(std::size_t index) const
  {
    const Cell n = shape();
    return lower + Cell{static_cast<int>(index % n[0]), static_cast<int>(index / n[0] % n[1]),
                        static_cast<int>(index / n[0] / n[1])};
  }

  /// Cuts the box into a lattice of parts of `part_shape`, and returns the part with the index
  /// `place`. The last part along an axis may be smaller.
  Box part(const Cell &place, const Cell &part_shape) const
  {
    const Cell first =
        lower + Cell{place[0] * part_shape[0], place[1] * part_shape[1], place[2] * part_shape[2]};
    return intersection({first, first + part_shape});
  }

  /// The indices, as part() takes them, of the parts that overlap `region`.
  Box parts_meeting(const Box &region, const Cell &part_shape) const
  {
    const Box common = intersection(region);
    if (common.empty())
      return {};
    const Cell first = common.lower - lower;
    return {{first[0] / part_shape[0], first[1] / part_shape[1], first[2] / part_shape[2]},
            divide_up(common.upper - lower, part_shape)};
  }
};

/// Calls `action` with the first cell of each row along x.
template <typename Action>
void for_each_row(const Box &box, const Action &action)
{
  if (box.empty())
    return;
  for (int z = box.lower[2]; z < box.upper[2]; ++z)
    for (int y = box.lower[1]; y < box.upper[1]; ++y)
      action(Cell{box.lower[0], y, z});
}

template <typename Action>
void for_each_cell(const Box &box, const Action &action)
{
  for_each_row(box, [&](Cell cell) {
    for (; cell[0] < box.upper[0]; ++cell[0])
      action(cell);
  });
}

/// Cuts a box into parts of at most `part_shape`, and calls `action` with each.
template <typename Action>
void for_each_part(const Box &box, const Cell &part_shape, const Action &action)
{
  for_each_cell(box.parts_meeting(box, part_shape),
                [&](const Cell &place) { action(box.part(place, part_shape)); });
}
} // namespace perideal
