#include "kernels/copies.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/copies.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace perideal::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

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

void copy_planes(const Cell &shape, int components, const double *from, const Strides &from_strides,
                 double *to, const Strides &to_strides)
{
  for (int c = 0; c < components; ++c)
    for (int z = 0; z < shape[2]; ++z)
      copy_rows<8>(shape[0], shape[1], from + c * from_strides.component + z * from_strides.plane,
                   from_strides.row, to + c * to_strides.component + z * to_strides.plane,
                   to_strides.row);
}
} // namespace perideal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perideal
{
HWY_EXPORT(copy_planes);

void copy_box(const Cell &shape, int components, const double *from, const Strides &from_strides,
              double *to, const Strides &to_strides)
{
  HWY_DYNAMIC_DISPATCH(copy_planes)(shape, components, from, from_strides, to, to_strides);
}
} // namespace perideal
#endif
