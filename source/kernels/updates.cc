#include "kernels/updates.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/updates.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace perideal::HWY_NAMESPACE
{
/// Loads and stores the full SIMD pack that starts at the index `first` of any array.
struct WholePack
{
  std::size_t first;

  HWY_INLINE Pack load(const double *array) const { return hn::LoadU(tag, array + first); }
  HWY_INLINE void store(Pack pack, double *array) const { hn::StoreU(pack, tag, array + first); }
};

/// Loads and stores the last values of an array, too few to fill a pack, padded with zeros.
struct PartialPack
{
  std::size_t first;
  std::size_t length;

  HWY_INLINE Pack load(const double *array) const
  {
    LaneValues padded{};
    std::copy_n(array + first, length, padded.value.data());
    return hn::Load(tag, padded.value.data());
  }

  HWY_INLINE void store(Pack pack, double *array) const
  {
    LaneValues padded{};
    hn::Store(pack, tag, padded.value.data());
    std::copy_n(padded.value.data(), length, array + first);
  }
};

template <typename Action>
HWY_INLINE void for_each_pack(std::size_t n, const Action &action)
{
  std::size_t i = 0;
  for (; i + pack_length <= n; i += pack_length)
    action(WholePack{i});
  if (i < n)
    action(PartialPack{i, n - i});
}

template <typename At>
HWY_INLINE Pack scaled(Pack pack, const At &at, const double *scale)
{
  return scale != nullptr ? pack * at.load(scale) : pack;
}

HWY_INLINE double total(Pack pack)
{
  return hn::GetLane(hn::SumOfLanes(tag, pack));
}

void kick_drift(std::size_t n, double keep, double gain, double dt, const double *scale,
                const double *f, double *v, double *u)
{
  for_each_pack(n, [=](auto at) HWY_ATTR {
    const Pack velocity = hn::MulAdd(hn::Set(tag, gain), scaled(at.load(f), at, scale),
                                     hn::Set(tag, keep) * at.load(v));
    at.store(velocity, v);
    at.store(hn::MulAdd(hn::Set(tag, dt), velocity, at.load(u)), u);
  });
}

void store_kick(std::size_t n, double gain, const double *scale, const double *force, double *f,
                double *v)
{
  for_each_pack(n, [=](auto at) HWY_ATTR {
    const Pack value = at.load(force);
    at.store(value, f);
    at.store(hn::MulAdd(hn::Set(tag, gain), scaled(value, at, scale), at.load(v)), v);
  });
}

void scale_add(std::size_t n, double own, double factor, const double *x, double *y)
{
  for_each_pack(n, [=](auto at) HWY_ATTR {
    at.store(hn::Set(tag, own) * at.load(y) + hn::Set(tag, factor) * at.load(x), y);
  });
}

void scale_copy(std::size_t n, double factor, const double *x, double *y)
{
  for_each_pack(n, [=](auto at) HWY_ATTR { at.store(hn::Set(tag, factor) * at.load(x), y); });
}

void set_each_product(std::size_t n, double factor, const float *a, const double *x, double *y)
{
  for (std::size_t i = 0; i < n; ++i)
    y[i] = factor * a[i] * x[i];
}

void add_each_product(std::size_t n, double factor, const double *a, const double *b, double *sum)
{
  for_each_pack(n, [=](auto at) HWY_ATTR {
    at.store(hn::MulAdd(hn::Set(tag, factor) * at.load(a), at.load(b), at.load(sum)), sum);
  });
}

void set_sums_of_products(std::size_t n, int count, StridedRows a, StridedRows b, double *sum)
{
  for_each_pack(n, [=](auto at) HWY_ATTR {
    Pack total = hn::Zero(tag);
    for (int row = 0; row < count; ++row)
      total =
          hn::MulAdd(at.load(a.first + row * a.stride), at.load(b.first + row * b.stride), total);
    at.store(total, sum);
  });
}

void subtract_from_each_product(std::size_t n, const double *HWY_RESTRICT a, bool a_is_uniform,
                                const double *HWY_RESTRICT x, const double *HWY_RESTRICT b,
                                double *HWY_RESTRICT y)
{
  if (a_is_uniform)
    for (std::size_t i = 0; i < n; ++i)
      y[i] = a[0] * x[i] - b[i];
  else
    for (std::size_t i = 0; i < n; ++i)
      y[i] = a[i] * x[i] - b[i];
}

double sum_products(std::size_t n, const double *a, const double *b)
{
  // Several sums, so that no addition waits for the one before.
  constexpr std::size_t stride = 4 * pack_length;
  std::array<Pack, 4> sums;
  sums.fill(hn::Zero(tag));
  for (; n >= stride; n -= stride, a += stride, b += stride)
    for (std::size_t k = 0; k < sums.size(); ++k)
      sums[k] = hn::MulAdd(hn::LoadU(tag, a + k * pack_length), hn::LoadU(tag, b + k * pack_length),
                           sums[k]);
  Pack sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
  for_each_pack(n, [&](auto at) HWY_ATTR { sum = hn::MulAdd(at.load(a), at.load(b), sum); });
  return total(sum);
}

RelaxationSums store_compare(std::size_t n, const double *scale, const double *force,
                             const double *u, const double *v, double *f)
{
  Pack residual = hn::Zero(tag);
  Pack stiffness = hn::Zero(tag);
  Pack weight = hn::Zero(tag);
  for_each_pack(n, [&](auto at) HWY_ATTR {
    const Pack value = at.load(force);
    const Pack velocity = at.load(v);
    const auto resting = hn::Eq(velocity, hn::Zero(tag));
    const Pack square = hn::IfThenZeroElse(resting, at.load(u) * at.load(u));
    const Pack slope =
        scaled(at.load(f) - value, at, scale) / hn::IfThenElse(resting, hn::Set(tag, 1), velocity);
    residual = hn::MulAdd(value, value, residual);
    stiffness = hn::MulAdd(square, slope, stiffness);
    weight += square;
    at.store(value, f);
  });
  return {total(residual), total(stiffness), total(weight)};
}

Interval find_bounds(std::size_t n, const double *values)
{
  Pack low = hn::Set(tag, values[0]);
  Pack high = hn::Set(tag, values[0]);
  std::size_t i = 0;
  for (; i + pack_length <= n; i += pack_length) {
    low = hn::Min(low, hn::LoadU(tag, values + i));
    high = hn::Max(high, hn::LoadU(tag, values + i));
  }
  for (; i < n; ++i) {
    low = hn::Min(low, hn::Set(tag, values[i]));
    high = hn::Max(high, hn::Set(tag, values[i]));
  }
  return {hn::GetLane(hn::MinOfLanes(tag, low)), hn::GetLane(hn::MaxOfLanes(tag, high))};
}
} // namespace perideal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perideal
{
HWY_EXPORT(kick_drift);
HWY_EXPORT(store_kick);
HWY_EXPORT(scale_add);
HWY_EXPORT(scale_copy);
HWY_EXPORT(set_each_product);
HWY_EXPORT(add_each_product);
HWY_EXPORT(set_sums_of_products);
HWY_EXPORT(subtract_from_each_product);
HWY_EXPORT(sum_products);
HWY_EXPORT(store_compare);
HWY_EXPORT(find_bounds);

void kick_and_drift(std::size_t n, double keep, double gain, double dt, const double *scale,
                    const double *f, double *v, double *u)
{
  HWY_DYNAMIC_DISPATCH(kick_drift)(n, keep, gain, dt, scale, f, v, u);
}

void store_and_kick(std::size_t n, double gain, const double *scale, const double *force, double *f,
                    double *v)
{
  HWY_DYNAMIC_DISPATCH(store_kick)(n, gain, scale, force, f, v);
}

void scale_and_add(std::size_t n, double own, double factor, const double *x, double *y)
{
  HWY_DYNAMIC_DISPATCH(scale_add)(n, own, factor, x, y);
}

void copy_scaled(std::size_t n, double factor, const double *x, double *y)
{
  HWY_DYNAMIC_DISPATCH(scale_copy)(n, factor, x, y);
}

void multiply_each(std::size_t n, double factor, const float *a, const double *x, double *y)
{
  HWY_DYNAMIC_DISPATCH(set_each_product)(n, factor, a, x, y);
}

void accumulate_products(std::size_t n, double factor, const double *a, const double *b,
                         double *sum)
{
  HWY_DYNAMIC_DISPATCH(add_each_product)(n, factor, a, b, sum);
}

void sum_products_of_rows(std::size_t n, int count, StridedRows a, StridedRows b, double *sum)
{
  HWY_DYNAMIC_DISPATCH(set_sums_of_products)(n, count, a, b, sum);
}

void subtract_from_products(std::size_t n, const double *a, bool a_is_uniform, const double *x,
                            const double *b, double *y)
{
  HWY_DYNAMIC_DISPATCH(subtract_from_each_product)(n, a, a_is_uniform, x, b, y);
}

double dot_product(std::size_t n, const double *a, const double *b)
{
  return HWY_DYNAMIC_DISPATCH(sum_products)(n, a, b);
}

RelaxationSums store_and_compare(std::size_t n, const double *scale, const double *force,
                                 const double *u, const double *v, double *f)
{
  return HWY_DYNAMIC_DISPATCH(store_compare)(n, scale, force, u, v, f);
}

Interval bounds_of(std::size_t n, const double *values)
{
  return HWY_DYNAMIC_DISPATCH(find_bounds)(n, values);
}
} // namespace perideal
#endif
