#include "kernels/copies.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/copies.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace perideal::HWY_NAMESPACE
{
HWY_INLINE std::ptrdiff_t start_of(const Placement &box, int component, int z)
{
  return box.first + component * box.component + z * box.plane;
}

/// Copies rows with the widest SIMD pack that fits into one. The last pack of a row may overlap the
/// one before it, so no scalar loop is needed for the rest.
template <std::size_t most_lanes>
HWY_INLINE void copy_rows(std::ptrdiff_t length, int rows, const double *from,
                          std::ptrdiff_t from_row, double *to, std::ptrdiff_t to_row)
{
  constexpr hn::CappedTag<double, most_lanes> d;
  constexpr std::ptrdiff_t lanes = hn::MaxLanes(d);
  if constexpr (lanes > 1)
    if (length < lanes)
      return copy_rows<lanes / 2>(length, rows, from, from_row, to, to_row);
  for (int y = 0; y < rows; ++y, from += from_row, to += to_row) {
    std::ptrdiff_t x = 0;
    for (; x + 2 * lanes < length; x += 2 * lanes) {
      hn::StoreU(hn::LoadU(d, from + x), d, to + x);
      hn::StoreU(hn::LoadU(d, from + x + lanes), d, to + x + lanes);
    }
    if (x + lanes < length)
      hn::StoreU(hn::LoadU(d, from + x), d, to + x);
    hn::StoreU(hn::LoadU(d, from + length - lanes), d, to + length - lanes);
  }
}

void copy_planes(const BoxCopy &copy, const double *from, double *to)
{
  for (int c = 0; c < copy.components; ++c)
    for (int z = 0; z < copy.shape[2]; ++z)
      copy_rows<8>(copy.shape[0], copy.shape[1], from + start_of(copy.from, c, z), copy.from.row,
                   to + start_of(copy.to, c, z), copy.to.row);
}

/// Like copy_rows(), for copy_and_round_box(), or for round_box() unless it `keeps_exact`.
template <bool keeps_exact, std::size_t most_lanes>
HWY_INLINE double round_rows(const BoxCopy &copy, const double *from, double reference,
                             double scale, double *exact, float *rounded)
{
  constexpr hn::CappedTag<double, most_lanes> d;
  constexpr hn::Rebind<float, decltype(d)> narrow;
  constexpr std::ptrdiff_t lanes = hn::MaxLanes(d);
  const std::ptrdiff_t length = copy.shape[0];
  if constexpr (lanes > 1)
    if (length < lanes)
      return round_rows<keeps_exact, lanes / 2>(copy, from, reference, scale, exact, rounded);
  const std::ptrdiff_t rows = copy.shape[1];
  const std::ptrdiff_t from_row = copy.from.row;
  const std::ptrdiff_t to_row = copy.to.row;
  auto largest = hn::Zero(d);
  for (std::ptrdiff_t y = 0; y < rows; ++y)
    for (std::ptrdiff_t next = 0; next < length; next += lanes) {
      const std::ptrdiff_t x = std::min(next, length - lanes);
      auto value = hn::LoadU(d, from + y * from_row + x) - hn::Set(d, reference);
      if constexpr (keeps_exact)
        hn::StoreU(value, d, exact + y * to_row + x);
      else
        value *= hn::Set(d, scale);
      hn::StoreU(hn::DemoteTo(narrow, value), narrow, rounded + y * to_row + x);
      largest = greater(largest, hn::Abs(value));
    }
  return hn::GetLane(hn::MaxOfLanes(d, largest));
}

double round_planes(const BoxCopy &copy, const double *from, const Position &reference,
                    double scale, double *exact, float *rounded)
{
  double largest = 0;
  for (int c = 0; c < copy.components; ++c)
    for (int z = 0; z < copy.shape[2]; ++z) {
      const double *const plane = from + start_of(copy.from, c, z);
      const std::ptrdiff_t start = start_of(copy.to, c, z);
      largest = std::max(largest, exact != nullptr
                                      ? round_rows<true, 8>(copy, plane, reference[c], scale,
                                                            exact + start, rounded + start)
                                      : round_rows<false, 8>(copy, plane, reference[c], scale,
                                                             nullptr, rounded + start));
    }
  return largest;
}
} // namespace perideal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perideal
{
HWY_EXPORT(copy_planes);
HWY_EXPORT(round_planes);

void copy_box(const BoxCopy &copy, const double *from, double *to)
{
  HWY_DYNAMIC_DISPATCH(copy_planes)(copy, from, to);
}

double copy_and_round_box(const BoxCopy &copy, const double *from, const Position &reference,
                          double *exact, float *rounded)
{
  return HWY_DYNAMIC_DISPATCH(round_planes)(copy, from, reference, 1, exact, rounded);
}

double round_box(const BoxCopy &copy, const double *from, const Position &reference, double scale,
                 float *rounded)
{
  return HWY_DYNAMIC_DISPATCH(round_planes)(copy, from, reference, scale, nullptr, rounded);
}
} // namespace perideal
#endif
