#include "kernels/point_maps.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/point_maps.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace perideal::HWY_NAMESPACE
{
template <int outputs, int n>
HWY_INLINE void map_packs(const PointMap &map, int first, double *output, std::ptrdiff_t stride)
{
  auto sums = zero_vectors<outputs, n>();
  for (int i = 0; i < map.n_inputs; ++i) {
    const auto values = load_vectors<1, n>(map.inputs[i] + first, 0);
    for (int o = 0; o < outputs; ++o)
      for (int j = 0; j < n; ++j)
        sums[j][o] = hn::MulAdd(hn::Set(tag, map.columns[i][o]), values[j][0], sums[j][o]);
  }
  for (int o = 0; o < outputs; ++o)
    for (int j = 0; j < n; ++j)
      hn::StoreU(sums[j][o], tag, output + o * stride + first + j * pack_length);
}

template <int outputs>
void map_all(const PointMap &map, int length, double *output, std::ptrdiff_t stride)
{
  constexpr int wide = outputs == 6 ? 2 : 4;
  int first = 0;
  for (; first + wide * pack_length <= length; first += wide * pack_length)
    map_packs<outputs, wide>(map, first, output, stride);
  for (; first < length; first += pack_length)
    map_packs<outputs, 1>(map, first, output, stride);
}

void apply_point_map(const PointMap &map, int length, int n_outputs, double *output,
                     std::ptrdiff_t stride)
{
  (n_outputs == 2   ? map_all<2>
   : n_outputs == 3 ? map_all<3>
                    : map_all<6>)(map, length, output, stride);
}
} // namespace perideal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perideal
{
HWY_EXPORT(apply_point_map);

void map_points(const PointMap &map, int length, int n_outputs, double *first_output,
                std::ptrdiff_t stride)
{
  HWY_DYNAMIC_DISPATCH(apply_point_map)(map, length, n_outputs, first_output, stride);
}
} // namespace perideal
#endif
