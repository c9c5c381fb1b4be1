#include "kernels/compact_stencil.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/compact_stencil.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

// An offset is (k, j, l) cells along x, y and z. For a vector x, ξ·x is k x_x plus the transverse
// part j x_y + l x_z. The first stage takes one pass over the rows for each of those two.
HWY_BEFORE_NAMESPACE();
namespace perideal::HWY_NAMESPACE
{
using Form = CompactStencil::Form;
constexpr int compact_reach = CompactStencil::reach;
/// Longer rows are done in several parts.
constexpr int longest_row = 256;
/// This many rows go through the first stage together.
constexpr int band = 4;

/// Hides from the compiler where a value comes from. It would otherwise work out the address of
/// each row by itself, which takes more instructions than the sums do.
template <typename Value>
HWY_INLINE Value opaque(Value value)
{
  asm("" : "+r"(value));
  return value;
}

/// What a pass reads of its input.
enum class Part
{
  scalar,
  along_x,
  transverse
};

/// One pass of the first stage, with its partial sums for each output and each distance k.
template <typename Number, Part part, int outputs>
struct CompactPass
{
  static constexpr TagOf<Number> d{};
  using Values = hn::Vec<TagOf<Number>>;
  static constexpr std::ptrdiff_t lanes = hn::MaxLanes(d);
  /// The distance between the rows of two partial sums.
  static constexpr std::ptrdiff_t stride =
      odd_lines<Number>(longest_row + 2 * compact_reach + 3 * lanes);
  static constexpr int n_sums = outputs * (compact_reach + 1);
  using Sums = std::array<Values, n_sums>;

  static constexpr int index_of(int output, int k) { return output * (compact_reach + 1) + k; }

  /// The power of k in an output's terms. The second stage applies it.
  static constexpr int power_of(int output)
  {
    return (part == Part::along_x ? 1 : 0) + (outputs > 1 && output == 0 ? 1 : 0);
  }

  /// Whether a partial sum can be other than zero. Only the bonds along x reach the farthest k.
  static constexpr bool has_sum(int output, int k)
  {
    return (k > 0 || power_of(output) == 0) &&
           (k < compact_reach || (output == 0 && part != Part::transverse));
  }

  template <int factor>
  static HWY_INLINE Values times(Values value)
  {
    return factor == 1 ? value : factor == 2 ? value + value : hn::Set(d, factor) * value;
  }

  template <bool subtracts>
  static HWY_INLINE Values combine(Values a, Values b)
  {
    return subtracts ? a - b : a + b;
  }

  /// The rows of the input in one plane. They are addressed in bytes, from few registers.
  struct Rows
  {
    template <int j>
    HWY_INLINE Values at(int component) const
    {
      return hn::LoadU(d, reinterpret_cast<const Number *>(centres[component] +
                                                           (j > 0 ? j * ahead : -j * behind)));
    }

    /// The row j = 0 of the components that the pass reads, and the steps to the next rows.
    std::array<const char *, 2> centres;
    std::ptrdiff_t ahead;
    std::ptrdiff_t behind;
  };

  static HWY_INLINE Rows rows_at(const Rows &middle, std::ptrdiff_t bytes)
  {
    return {{opaque(middle.centres[0] + bytes),
             part == Part::transverse ? opaque(middle.centres[1] + bytes) : nullptr},
            middle.ahead,
            middle.behind};
  }

  /// The input on the row at (j, l). The transverse part comes divided by j, or by l if j is 0.
  template <int j, int l>
  static HWY_INLINE Values load(const Rows &rows)
  {
    if constexpr (part != Part::transverse || l == 0)
      return rows.template at<j>(0);
    else if constexpr (j == 0)
      return rows.template at<j>(1);
    else if constexpr (j == l || j == -l)
      return combine<j != l>(rows.template at<j>(0), rows.template at<j>(1));
    else if constexpr (j * l > 0)
      return hn::MulAdd(hn::Set(d, Number{l} / j), rows.template at<j>(1), rows.template at<j>(0));
    else
      return hn::NegMulAdd(hn::Set(d, Number{-l} / j), rows.template at<j>(1),
                           rows.template at<j>(0));
  }

  /// The sum over the rows at (±j, l), and at (±j, −l) too if there is such a `mirror` plane, with
  /// the signs of an even or an odd function along each axis.
  template <int j, int l, bool odd_in_y, bool odd_in_z, typename... Mirror>
  static HWY_INLINE Values fold(const Rows &rows, const Mirror &...mirror)
  {
    if constexpr (sizeof...(mirror) > 0)
      return combine<odd_in_z>(fold<j, l, odd_in_y, false>(rows),
                               fold<j, -l, odd_in_y, false>(mirror...));
    else if constexpr (j == 0)
      return load<0, l>(rows);
    else
      return combine<odd_in_y>(load<j, l>(rows), load<-j, l>(rows));
  }

  /// Adds those rows to the partial sums of an output, from the distance k on.
  template <int j, int l, int output, int k = 0>
  static HWY_INLINE void add_value(Sums &sums, const CompactStencil::Plane &weights, Values value)
  {
    if constexpr (k * k + j * j + l * l <= compact_reach * compact_reach) {
      Values &sum = sums[index_of(output, k)];
      if constexpr (has_sum(output, k))
        sum = hn::MulAdd(broadcast<Number>(weights[j][k]), value, sum);
      add_value<j, l, output, k + 1>(sums, weights, value);
    }
  }

  /// Adds the rows of a plane and its mirror image, from those at ±j and from one output on.
  template <int l, int j = 0, int output = 0, typename... Planes>
  static HWY_INLINE void add_rows(Sums &sums, const CompactStencil::Plane &weights,
                                  const Planes &...planes)
  {
    constexpr std::array<int, 3> offsets{1, j, l};
    constexpr int input = part != Part::transverse ? 0 : j != 0 ? 1 : 2;
    constexpr int factor = offsets[input] * offsets[output];
    constexpr bool odd_in_y = (part == Part::transverse && j != 0) != (output == 1);
    constexpr bool odd_in_z = (part == Part::transverse && j == 0) != (output == 2);
    if constexpr (factor != 0)
      add_value<j, l, output>(sums, weights,
                              times<factor>(fold<j, l, odd_in_y, odd_in_z>(planes...)));
    if constexpr (output + 1 < outputs)
      add_rows<l, j, output + 1>(sums, weights, planes...);
    else if constexpr ((j + 1) * (j + 1) + l * l <= compact_reach * compact_reach)
      add_rows<l, j + 1>(sums, weights, planes...);
  }

  /// Adds the planes at ±l and beyond. `step` is the distance between two planes, in bytes.
  template <bool all_mirrored, int l = 1>
  static HWY_INLINE void add_planes(Sums &sums, const CompactStencil &data, const Rows &middle,
                                    std::ptrdiff_t step)
  {
    if constexpr (all_mirrored)
      add_rows<l>(sums, data.planes[compact_reach + l], rows_at(middle, l * step),
                  rows_at(middle, -l * step));
    else {
      if (data.is_used[compact_reach + l])
        add_rows<l>(sums, data.planes[compact_reach + l], rows_at(middle, l * step));
      if (data.is_used[compact_reach - l])
        add_rows<-l>(sums, data.planes[compact_reach - l], rows_at(middle, -l * step));
    }
    if constexpr (l < compact_reach)
      add_planes<all_mirrored, l + 1>(sums, data, middle, step);
  }

  template <bool mirrored, std::size_t... index>
  static HWY_INLINE void sum_pack(const CompactStencil &data, const Rows &middle,
                                  std::ptrdiff_t step, Number *partial,
                                  std::index_sequence<index...>)
  {
    Sums sums{(static_cast<void>(index), hn::Zero(d))...};
    add_rows<0>(sums, data.planes[compact_reach], middle);
    add_planes<mirrored>(sums, data, middle, step);
    constexpr int distances = compact_reach + 1;
    ((has_sum(index / distances, index % distances)
          ? hn::Store(sums[index], d, partial + index * stride)
          : void()),
     ...);
  }

  /// The first stage on `count` packs.
  template <bool mirrored>
  static HWY_NOINLINE void sum_across(const WindowLayout &layout, const CompactStencil &data,
                                      const Number *x, int count, Number *partial)
  {
    constexpr std::ptrdiff_t size = sizeof(Number);
    const auto *const first =
        reinterpret_cast<const char *>(part == Part::transverse ? x + layout.component : x);
    const Rows middle{
        {first, first + size * layout.component}, size * layout.row, opaque(-size * layout.row)};
    const std::ptrdiff_t step = size * layout.plane;
    for (std::ptrdiff_t i = 0; i < count * lanes; i += lanes)
      sum_pack<mirrored>(data, rows_at(middle, size * i), step, partial + i,
                         std::make_index_sequence<n_sums>());
  }

  /// The second stage of one output, on one pack.
  static HWY_INLINE Values sum_along(const Number *partial, int output)
  {
    const int power = power_of(output);
    const Number *sum = partial + index_of(output, 0) * stride;
    Values total = hn::Zero(d);
    for (int k = 1; k <= compact_reach && has_sum(output, k); ++k) {
      const Values ahead = hn::LoadU(d, sum + k * stride + k);
      const Values behind = hn::LoadU(d, sum + k * stride - k);
      const Values both = power == 1 ? ahead - behind : ahead + behind;
      total = k == 1       ? both
              : power == 0 ? total + both
                           : hn::MulAdd(hn::Set(d, power == 1 ? k : k * k), both, total);
    }
    return has_sum(output, 0) ? total + hn::Load(d, sum) : total;
  }
};

/// Room for the partial sums of both passes on a band, which each thread keeps from call to call.
template <typename Number>
Number *room_for_sums()
{
  using Widest = CompactPass<Number, Part::transverse, 3>;
  thread_local const AlignedArrayOf<Number> room(2 * band * Widest::n_sums * Widest::stride);
  return room.data(); // NOLINT(clang-analyzer-unix.Malloc): it lives as long as the thread
}

template <typename Number, Form form>
struct CompactStages
{
  static constexpr int outputs = form == Form::divergence ? 1 : 3;
  static constexpr bool has_two_passes = form != Form::gradient;
  using First = CompactPass<Number, has_two_passes ? Part::along_x : Part::scalar, outputs>;
  using Second = CompactPass<Number, Part::transverse, outputs>;
  static constexpr std::ptrdiff_t lanes = First::lanes;
  /// The place of the second pass's partial sums.
  static constexpr std::ptrdiff_t second_sums = First::n_sums * First::stride;

  /// The second stage of an output and of the later ones, on a row.
  template <int output = 0>
  static HWY_NOINLINE void finish_row(const CompactStencil &data, std::ptrdiff_t length,
                                      Number *partial, const double *own, std::ptrdiff_t component,
                                      const Target y)
  {
    const Pack scale = hn::Set(tag, data.scale);
    const Pack weight = broadcast<Number>(data.centres[output]);
    for (std::ptrdiff_t i = 0; i < length; i += lanes) {
      auto sum = First::sum_along(partial + i, output);
      if constexpr (has_two_passes)
        sum += Second::sum_along(partial + second_sums + i, output);
      for (int j = 0; j < packs_in<Number>; ++j)
        if (const std::ptrdiff_t at = i + j * pack_length; lanes <= segment_length || at < length)
          deliver(form == Form::force
                      ? hn::MulAdd(weight, hn::LoadU(tag, own + at), scale * widened(sum, j))
                      : scale * widened(sum, j),
                  y, at);
    }
    if constexpr (output + 1 < outputs)
      finish_row<output + 1>(data, length, partial, form == Form::force ? own + component : own,
                             component, y + component);
  }

  /// Both stages on a band of rows in one plane. Neighbouring rows read much the same input, so
  /// they take turns in the first stage, a few packs at a time.
  template <bool mirrored>
  static void on_band(const WindowLayout &layout, const CompactStencil &data, int length, int rows,
                      const Number *x, const double *own, const Target &y)
  {
    constexpr int packs_per_turn = 4;
    constexpr std::ptrdiff_t of_row = 2 * second_sums;
    const int margin = round_up(compact_reach, lanes);
    const int n_packs = divide_up(margin + length + compact_reach, lanes);
    Number *const sums = room_for_sums<Number>() + margin;
    for (int pack = 0; pack < n_packs; pack += packs_per_turn)
      for (int row = 0; row < rows; ++row) {
        const int count = std::min(packs_per_turn, n_packs - pack);
        const std::ptrdiff_t first = pack * lanes - margin;
        const Number *const input = x + row * layout.row + first;
        Number *const partial = sums + row * of_row + first;
        First::template sum_across<mirrored>(layout, data, input, count, partial);
        if constexpr (has_two_passes)
          Second::template sum_across<mirrored>(layout, data, input, count, partial + second_sums);
      }
    for (int row = 0; row < rows; ++row)
      finish_row(data, length, sums + row * of_row, own + row * layout.row, layout.component,
                 y + row * layout.row);
  }

  static void apply(const WindowLayout &layout, const CompactStencil &data, const Cell &shape,
                    const Number *x, const double *own, const Target &y)
  {
    for_each_part({{}, shape}, {longest_row, band, shape[2]}, [&](const Box &part) HWY_ATTR {
      for (int z = 0; z < shape[2]; ++z) {
        const std::ptrdiff_t start = layout.shift({part.lower[0], part.lower[1], z});
        (data.is_mirrored ? on_band<true>
                          : on_band<false>)(layout, data, round_up(part.shape()[0], segment_length),
                                            part.shape()[1], x + start, own + start, y + start);
      }
    });
  }
};

template <typename Number>
auto stages_of(Form form)
{
  return form == Form::force        ? CompactStages<Number, Form::force>::apply
         : form == Form::divergence ? CompactStages<Number, Form::divergence>::apply
                                    : CompactStages<Number, Form::gradient>::apply;
}

void apply_compact(const WindowLayout &layout, const CompactStencil &data, const Cell &shape,
                   const Operand &x, const Target &y)
{
  if (x.rounded != nullptr)
    stages_of<float>(data.form)(layout, data, shape, x.rounded, x.exact, y);
  else
    stages_of<double>(data.form)(layout, data, shape, x.exact, x.exact, y);
}
} // namespace perideal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perideal
{
HWY_EXPORT(apply_compact);

void CompactStencil::apply(const WindowLayout &layout, const Cell &shape, const Operand &x,
                           const Target &y) const
{
  HWY_DYNAMIC_DISPATCH(apply_compact)(layout, *this, shape, x, y);
}
} // namespace perideal
#endif
