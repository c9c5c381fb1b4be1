#include "machine_limits.h"

#include "timing.h"

#include "base/text.h"
#include "kernels/updates.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "benchmarks/machine_limits.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace perideal::HWY_NAMESPACE
{
/// Runs independent chains of multiply-adds, and returns the number of operations on doubles. The
/// chains start from `value` and end in it, so that the compiler must compute them.
double multiply_and_add(double &value)
{
  constexpr int rounds = 1000000;
  std::array<Pack, 12> chains;
  for (std::size_t i = 0; i < chains.size(); ++i)
    chains[i] = hn::Set(tag, value + static_cast<double>(i));
  const Pack half = hn::Set(tag, 0.5);
  for (int round = 0; round < rounds; ++round)
    for (Pack &chain : chains)
      chain = hn::MulAdd(chain, half, half);
  for (const Pack &chain : chains)
    value += hn::GetLane(chain);
  return 2. * rounds * chains.size() * pack_length;
}

const char *instruction_set()
{
  return hwy::TargetName(HWY_TARGET);
}
} // namespace perideal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perideal
{
HWY_EXPORT(multiply_and_add);
HWY_EXPORT(instruction_set);

void benchmarks::machine_limits()
{
  print_head(concat("The limits of one core, with ", HWY_DYNAMIC_DISPATCH(instruction_set)()),
             {"Limit", "Rate"});
  double value = 1;
  double operations = 0;
  const double seconds =
      race({[&] { operations = HWY_DYNAMIC_DISPATCH(multiply_and_add)(value); }})[0];
  print_row({"Multiply-adds of doubles", rounded(operations / seconds / 1e9, 3) + " GFlop/s"});
  for (const std::size_t megabytes : {4, 16, 512}) {
    const std::size_t n = (megabytes << 20) / (3 * sizeof(double));
    const AlignedArray array(3 * n);
    double *const f = array.data();
    const double pass =
        race({[&] { kick_and_drift(n, 1, 1, 1, nullptr, f, f + n, f + 2 * n); }})[0];
    print_row({concat("Reading three arrays and writing two, of ", megabytes, " MB together"),
               rounded(5e-9 * sizeof(double) * static_cast<double>(n) / pass, 3) + " GB/s"});
  }
}
} // namespace perideal
#endif
