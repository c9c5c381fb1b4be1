#include "kernels/moment_sums.h"

#include "base/require.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/moment_sums.cc"
#include <hwy/foreach_target.h>

#include "kernels/bond_list-inl.h"

HWY_BEFORE_NAMESPACE();
namespace perideal::HWY_NAMESPACE
{
/// A running sum of some of a kernel's outputs on `block_length` points of each of some rows.
template <int inputs, int outputs, int rows>
struct MomentSum
{
  HWY_INLINE void add(std::uint32_t index, const Weights &weights)
  {
    const double *const in = coefficients + index * stride;
    const double *other = x + family[index].shift;
    for (int r = 0; r < rows; ++r, other += row)
      for (int j = 0; j < packs; ++j) {
        Pack projection = hn::Set(tag, in[0]) * hn::LoadU(tag, other + j * pack_length);
        for (int i = 1; i < inputs; ++i)
          projection =
              hn::MulAdd(hn::Set(tag, in[i]),
                         hn::LoadU(tag, other + i * component + j * pack_length), projection);
        projection *= weights[j];
        for (int o = 0; o < outputs; ++o)
          sum[r][j][o] =
              hn::MulAdd(hn::Set(tag, in[inputs + first_output + o]), projection, sum[r][j][o]);
      }
  }

  const Bond *family;
  const double *coefficients;
  std::ptrdiff_t stride;
  std::ptrdiff_t first_output;
  std::ptrdiff_t component;
  std::ptrdiff_t row;
  const double *x;
  std::array<PackedVectors<outputs>, rows> sum;
};

/// Does as many outputs at a time as the registers hold, and returns that number.
template <int inputs, int outputs>
int sum_outputs(const WindowLayout &layout, const MomentKernel &kernel, int first,
                const BondList &list, const double *x, Target y, int n_rows)
{
  constexpr int fewer = outputs == 6 ? 3 : outputs - 1;
  if constexpr (fewer > 0)
    if (kernel.outputs - first < outputs)
      return sum_outputs<inputs, fewer>(layout, kernel, first, list, x, y, n_rows);
  y.cell += first * layout.component;
  constexpr int most_rows = packs * std::min(inputs, outputs) == 1 && outputs <= 3 ? 4 : 1;
  for_each_group<most_rows>(layout, n_rows, [&](auto rows, std::ptrdiff_t shift) HWY_ATTR {
    for (int lane = 0; lane < segment_length; lane += block_length) {
      MomentSum<inputs, outputs, rows> moments{kernel.family->data(),
                                               kernel.coefficients.data(),
                                               kernel.inputs + kernel.outputs,
                                               first,
                                               layout.component,
                                               layout.row,
                                               x + shift + lane,
                                               {}};
      for (int r = 0; r < rows; ++r)
        moments.sum[r] = zero_vectors<outputs>();
      add_list(moments, list, moments.family, lane);
      for (int r = 0; r < rows; ++r)
        deliver<outputs>(moments.sum[r], y + (shift + r * layout.row), lane, layout.component);
    }
  });
  return outputs;
}

void sum_all_outputs(const WindowLayout &layout, const MomentKernel &kernel, const BondList &list,
                     const double *x, const Target &y, int rows)
{
  auto sum = sum_outputs<1, 6>;
  if (kernel.inputs > 1)
    sum = kernel.inputs == 2   ? sum_outputs<2, 3>
          : kernel.inputs == 3 ? sum_outputs<3, 6>
                               : sum_outputs<6, 3>;
  for (int first = 0; first < kernel.outputs;)
    first += sum(layout, kernel, first, list, x, y, rows);
}
} // namespace perideal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perideal
{
HWY_EXPORT(sum_all_outputs);

MomentKernel::MomentKernel(const std::vector<Bond> &bonds, int n_inputs, int n_outputs, bool is_odd,
                           const Formula &formula)
    : family(&bonds), inputs(n_inputs), outputs(n_outputs), odd(is_odd),
      coefficients(bonds.size() * (inputs + outputs))
{
  require(inputs == 1 || inputs == 2 || inputs == 3 || inputs == 6,
          "a moment kernel has 1, 2, 3 or 6 inputs");
  require(outputs >= 1, "a moment kernel has an output");
  for (std::size_t index = 0; index < bonds.size(); ++index)
    formula(bonds[index], &coefficients[index * (inputs + outputs)]);
}

void sum_moments(const WindowLayout &layout, const MomentKernel &kernel, const BondList &list,
                 const double *x, const Target &y, int rows)
{
  HWY_DYNAMIC_DISPATCH(sum_all_outputs)(layout, kernel, list, x, y, rows);
}
} // namespace perideal
#endif
