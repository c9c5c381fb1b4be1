#include "kernels/copies.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/copies.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

#include <hwy/cache_control.h>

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

/// Runs `convert(tag, component, from, to)` on the packs of a box, which overlap as those of
/// copy_rows() do. It gets the places of a pack in the two arrays, and returns the values that it
/// has written. The result is their largest magnitude.
template <typename Number, std::size_t most_lanes, typename Convert>
HWY_INLINE Number convert_box(const BoxCopy copy, const Convert &convert)
{
  constexpr hn::CappedTag<Number, most_lanes> d;
  constexpr std::ptrdiff_t lanes = hn::MaxLanes(d);
  const std::ptrdiff_t last = copy.shape[0] - lanes;
  if constexpr (lanes > 1)
    if (last < 0)
      return convert_box<Number, lanes / 2>(copy, convert);
  auto largest = hn::Zero(d);
  for (int c = 0; c < copy.components; ++c)
    for (int z = 0; z < copy.shape[2]; ++z) {
      std::ptrdiff_t from = start_of(copy.from, c, z);
      std::ptrdiff_t to = start_of(copy.to, c, z);
      for (int y = 0; y < copy.shape[1]; ++y, from += copy.from.row, to += copy.to.row) {
        auto of_row = hn::Zero(d);
        for (std::ptrdiff_t x = 0; x < last; x += lanes)
          of_row = greater(of_row, hn::Abs(convert(d, c, from + x, to + x)));
        largest = hn::Max(largest, greater(of_row, hn::Abs(convert(d, c, from + last, to + last))));
      }
    }
  return hn::GetLane(hn::MaxOfLanes(d, largest));
}

double round_planes(const BoxCopy &copy, const double *source, const Position &reference,
                    double *exact, float *rounded)
{
  return convert_box<double, 8>(
      copy, [=](auto d, int c, std::ptrdiff_t from, std::ptrdiff_t to) HWY_ATTR {
        constexpr hn::Rebind<float, decltype(d)> narrow;
        const auto value = hn::LoadU(d, source + from) - hn::Set(d, reference[c]);
        hn::StoreU(value, d, exact + to);
        hn::StoreU(hn::DemoteTo(narrow, value), narrow, rounded + to);
        return value;
      });
}

void multiply_planes(const BoxCopy &copy, const double *source, const double *factors,
                     double *product)
{
  const std::ptrdiff_t component = copy.to.component;
  convert_box<double, 8>(copy, [=](auto d, int c, std::ptrdiff_t from, std::ptrdiff_t to) HWY_ATTR {
    const auto value = hn::LoadU(d, source + from) * hn::LoadU(d, factors + to - c * component);
    hn::StoreU(value, d, product + to);
    return value;
  });
}

float add_planes(const BoxCopy &copy, const float *source, const Position &addend, float *sum)
{
  const std::array<float, 3> rounded{static_cast<float>(addend[0]), static_cast<float>(addend[1]),
                                     static_cast<float>(addend[2])};
  // The rows are too short for the processor to fetch ahead by itself.
  const std::ptrdiff_t ahead = copy.shape[2] > 1 ? copy.from.plane : copy.from.component;
  return convert_box<float, 16>(
      copy, [=](auto d, int c, std::ptrdiff_t from, std::ptrdiff_t to) HWY_ATTR {
        hwy::Prefetch(source + from + ahead);
        const auto value = hn::LoadU(d, source + from) + hn::Set(d, rounded[c]);
        hn::StoreU(value, d, sum + to);
        return value;
      });
}
} // namespace perideal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perideal
{
HWY_EXPORT(copy_planes);
HWY_EXPORT(round_planes);
HWY_EXPORT(multiply_planes);
HWY_EXPORT(add_planes);

void copy_box(const BoxCopy &copy, const double *from, double *to)
{
  HWY_DYNAMIC_DISPATCH(copy_planes)(copy, from, to);
}

double copy_and_round_box(const BoxCopy &copy, const double *from, const Position &reference,
                          double *exact, float *rounded)
{
  return HWY_DYNAMIC_DISPATCH(round_planes)(copy, from, reference, exact, rounded);
}

void copy_and_multiply_box(const BoxCopy &copy, const double *from, const double *factors,
                           double *to)
{
  HWY_DYNAMIC_DISPATCH(multiply_planes)(copy, from, factors, to);
}

float copy_and_add_box(const BoxCopy &copy, const float *from, const Position &addend, float *to)
{
  return HWY_DYNAMIC_DISPATCH(add_planes)(copy, from, addend, to);
}
} // namespace perideal
#endif
